import { FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import type { TomlTable } from '@flint/files/toml-parse';
import * as z from 'zod/mini';
import { configPath, editConfig, type FlintConfig, readTable } from './config.ts';
import { checkName, nameProblem, sameName, slugOf } from './names.ts';
import { listOf, table, tableOrText } from './validate.ts';

export interface ListSettings<Item> {
  /** "reference", as errors call one item. */
  noun: string;
  /** The list's place in flint.toml: its tables, then its key. */
  place: [string, ...string[]];
  /** What an item holds beside its name. */
  shape: { [Key in Exclude<keyof Item, 'name'>]: z.ZodMiniType<Item[Key]> };
  /** Whether an item's file is named by the slug of its name, as opposed to the name itself. */
  isSlugged: boolean;
  /** The command that adds one. */
  addCommand: string;
}

/** A list of named things in flint.toml, each of which gets a file or folder of its own. */
export class DeclaredList<Item extends { name: string }> {
  constructor(private readonly settings: ListSettings<Item>) {}

  read(config: FlintConfig): Item[] {
    const { place, shape } = this.settings;
    const list = listOf(tableOrText('name', table({ name: z.string().check(z.trim()), ...shape }) as z.ZodMiniType));
    const items = readTable(config, place, list, []) as Item[];
    for (const [index, { name }] of items.entries()) {
      const problem = this.problemWith(name, items.slice(0, index));
      if (problem) throw new FlintError(`${configPath(config.root)}: ${problem}`, 'Rename or remove it in that file.');
    }
    return items;
  }

  has(config: FlintConfig, name: string): boolean {
    return this.read(config).some((item) => sameName(item.name, name));
  }

  find(config: FlintConfig, name: string): Item {
    const items = this.read(config);
    const found = items.find((item) => sameName(item.name, name));
    if (found) return found;
    const { noun, addCommand } = this.settings;
    const names = items.map((item) => item.name);
    throw new FlintError(
      `No ${noun} named "${name}" is declared in flint.toml.`,
      `${didYouMean(name, names)} Declare one with \`${addCommand}\`.`.trim(),
      { code: 'not_found' },
    );
  }

  /** The name as it would be added. Throws if it cannot be. */
  checkNew(config: FlintConfig, typedName: string): string {
    const name = checkName(typedName, `The ${this.settings.noun} name`);
    const problem = this.problemWith(name, this.read(config));
    if (problem) throw new FlintError(problem, 'Choose another name.', { code: 'conflict' });
    return name;
  }

  add(root: string, item: Item): Promise<void> {
    return this.edit(root, (items) => [...items, { ...item }]);
  }

  remove(root: string, name: string): Promise<void> {
    const nameOf = (item: unknown): string => String(typeof item === 'string' ? item : (item as TomlTable).name);
    return this.edit(root, (items) => items.filter((item) => !sameName(nameOf(item), name)));
  }

  private edit(root: string, change: (items: unknown[]) => unknown[]): Promise<void> {
    const { place } = this.settings;
    const key = place.at(-1) as string;
    const edit = (parent: TomlTable): void => {
      const items = change([parent[key] ?? []].flat());
      if (items.length > 0) parent[key] = items;
      else delete parent[key];
    };
    // The result is checked under the lock, so that of two commands which add one name at once, the second is refused.
    return editConfig(root, place.slice(0, -1), edit, (config) => this.read(config));
  }

  private problemWith(name: string, others: Item[]): string | undefined {
    const { noun, isSlugged } = this.settings;
    const problem = nameProblem(name) ?? (isSlugged && slugOf(name) === '' ? 'has no letter or digit' : undefined);
    if (problem) return `The ${noun} name "${name}" ${problem}.`;
    if (others.some((other) => sameName(other.name, name))) return `A ${noun} named "${name}" is already declared.`;
    const rival = isSlugged && others.find((other) => slugOf(other.name) === slugOf(name));
    return rival ? `The ${noun} "${name}" would have the same file name as "${rival.name}".` : undefined;
  }
}
