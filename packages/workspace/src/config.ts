import { basename, join } from 'node:path';
import { editToml, FlintError, readToml, type TomlTable } from '@flint/files';
import * as z from 'zod/mini';
import { listOf, someText, table, validate } from './validate.ts';

/** A Flint's flint.toml. Each feature checks its own table with `readTable`, so a mistake in one stops no other. */
export interface FlintConfig {
  root: string;
  name: string;
  type: string;
  tags: string[];
  description: string | undefined;
  tables: TomlTable;
}

const anything = z.optional(z.unknown());
const schema = table({
  flint: z.prefault(
    table({
      name: z.optional(someText),
      type: z._default(someText, 'flint'),
      tags: listOf(someText),
      description: z.optional(z.string()),
    }),
    { tags: [] },
  ),
  shards: anything,
  mods: anything,
  imports: anything,
  workspace: anything,
  connections: anything,
});

export function configPath(root: string): string {
  return join(root, 'flint.toml');
}

export function readConfig(root: string): FlintConfig {
  const tables = readToml(configPath(root));
  if (!tables) throw new FlintError(`Not a flint directory: ${root} has no flint.toml.`, 'Give the path of a Flint.');
  return configFrom(root, tables);
}

function configFrom(root: string, tables: TomlTable): FlintConfig {
  const { name = nameOfFolder(root), type, tags, description } = validate(schema, tables, configPath(root)).flint;
  return { root, name, type, tags, description, tables };
}

export function nameOfFolder(root: string): string {
  return basename(root).replace(/^\(Flint\) +(?=\S)/, '');
}

/** One top-level table of flint.toml, checked. An absent one reads as empty. */
export function readTable<Data>(config: FlintConfig, key: string, tableSchema: z.ZodMiniType<Data>): Data {
  const wrapped = { [key]: config.tables[key] ?? {} };
  return validate(z.record(z.string(), tableSchema), wrapped, configPath(config.root))[key] as Data;
}

/**
 * Changes the table at `path` of flint.toml, such as `['workspace', 'sources']`, adding it when it is absent.
 * `change` runs more than once, so it must do nothing but edit the table, or throw.
 */
export function editConfig(root: string, path: string[], change: (table: TomlTable) => void): Promise<void> {
  const find = (data: TomlTable): TomlTable | undefined =>
    path.reduce<TomlTable | undefined>((parent, key) => parent?.[key] as TomlTable | undefined, data);
  return editToml(configPath(root), (data) => change(find(data) ?? {}), {
    append: (data) => (find(data) ? undefined : `[${path.join('.')}]\n`),
    check: (data) => configFrom(root, data),
  });
}
