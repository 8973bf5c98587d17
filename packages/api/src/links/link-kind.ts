import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { FlintError } from '@flint/files/error';
import { removeWhenFree } from '@flint/files/held';
import { containedPath, resolveTypedPath } from '@flint/files/paths';
import { readText } from '@flint/files/read-text';
import { withSlashes } from '@flint/files/slashes';
import { encodeText } from '@flint/files/text';
import { moveToBackup } from '@flint/workspace/backup';
import { type FlintConfig, readConfig } from '@flint/workspace/config';
import type { DeclaredList } from '@flint/workspace/declared-list';
import { removeIfEmpty } from '@flint/workspace/disk';
import { sameName } from '@flint/workspace/names';
import { type Plan, warningsTo } from '@flint/workspace/plan';
import { StateFile } from '@flint/workspace/state-file';
import * as z from 'zod/mini';

export interface Declared {
  name: string;
  type?: string;
}

/** Where a declared thing is on this machine. */
export interface Fulfilment {
  name: string;
  type?: string | undefined;
  path: string;
  fulfilled: string;
}

export interface Link extends Declared {
  status: 'fulfilled' | 'unfulfilled' | 'missing';
  path: string | null;
  /** The note about it, relative to the root, whether or not it exists yet. */
  note: string;
}

export interface LinkSettings<Item extends Declared> {
  declared: DeclaredList<Item>;
  /** The name of the state file, and of the list in it. */
  plural: 'references' | 'connections';
  /** The folder of the notes, and a note's path in it. */
  folder: string;
  notePath(name: string): string;
  newNote(fulfilment: Fulfilment): string;
  /** The note with a new fulfilment written into it, and all else as it was. Throws if that cannot be done. */
  updateNote(text: string, fulfilment: Fulfilment, file: string): string;
  pathInNote(text: string): string | undefined;
  /** False for an address, which is never looked for on the disk. */
  isOnDisk(item: Item): boolean;
  fulfilCommand: string;
  /** Whether the state file is another tool's. Then it is left alone, and the notes are the only record. */
  isStateForeign?(root: string): boolean;
}

const fulfilmentSchema = z.looseObject({
  name: z.string(),
  type: z.optional(z.string()),
  path: z.string(),
  fulfilled: z._default(z.string(), ''),
});

/**
 * References and connections work alike: flint.toml declares a name, and this machine says where it is, both in a
 * note that people read and add to, and in a state file for tools. Where the two differ the note wins.
 */
export class LinkKind<Item extends Declared> {
  readonly declared: DeclaredList<Item>;

  constructor(readonly settings: LinkSettings<Item>) {
    this.declared = settings.declared;
  }

  async list(config: FlintConfig): Promise<Link[]> {
    const recorded = await this.recorded(config.root);
    return this.declared.read(config).map((item) => {
      const { name, type } = item;
      const path = this.pathInNote(config.root, item) ?? recorded.find((old) => sameName(old.name, name))?.path ?? null;
      const isMissing = path !== null && this.settings.isOnDisk(item) && !existsSync(path);
      const status = path === null ? 'unfulfilled' : isMissing ? 'missing' : 'fulfilled';
      return { name, ...(type && { type }), status, path, note: this.noteOf(name) };
    });
  }

  checkPath(path: string): void {
    if (path.trim() === '' || /\p{Cc}/u.test(path)) {
      throw new FlintError(`"${path}" is not a path or address.`, 'Give it as one line of text.', {
        code: 'invalid_input',
      });
    }
  }

  async fulfil(root: string, { name, type }: Declared, path: string, _warn: (text: string) => void): Promise<void> {
    this.checkPath(path);
    const fulfilment = { name, type, path, fulfilled: new Date().toISOString() };
    const file = this.noteFile(root, name);
    // The note is written under the lock too, so that it and the state never name different paths.
    await this.changeState(root, name, () => {
      const old = readText(file);
      const { newNote, updateNote } = this.settings;
      writeAtomic(
        file,
        old ? encodeText({ ...old, text: updateNote(old.text, fulfilment, file) }) : newNote(fulfilment),
      );
      return fulfilment;
    });
  }

  /** Removes the declaration and the fulfilment. Returns where the note went, if anything had been written in it. */
  async remove(
    root: string,
    typedName: string,
    _warn: (text: string) => void,
  ): Promise<{ name: string; backup: string | null }> {
    const { name, type } = this.declared.find(readConfig(root), typedName);
    const file = this.noteFile(root, name);
    const text = readText(file)?.text;
    await this.declared.remove(root, name);
    // An edit keeps a value's quotes, so this path is one that needs them whatever stood there.
    const blank = { name, type, path: '/ #', fulfilled: 'never' };
    const backup = text === undefined || this.isUntouched(text, blank) ? null : moveToBackup(root, file);
    removeWhenFree(file, { force: true });
    if (dirname(file) !== join(root, this.settings.folder)) removeIfEmpty(dirname(file));
    await this.changeState(root, name, () => undefined);
    return { name, backup };
  }

  /** Brings note and state back in step, and lists what waits for the user. */
  async plan(config: FlintConfig): Promise<Plan> {
    const { root } = config;
    const recorded = await this.recorded(root);
    const plan: Plan = [];
    for (const link of await this.list(config)) {
      const { name, path, status, note } = link;
      const isInStep =
        this.settings.isStateForeign?.(root) || recorded.some((old) => sameName(old.name, name) && old.path === path);
      if (path !== null && !(isInStep && existsSync(join(root, note)))) {
        plan.push({
          change: `record ${name} at ${path}`,
          apply: (reporter) => this.fulfil(root, link, path, warningsTo(reporter)),
        });
      }
      if (status === 'unfulfilled') plan.push({ level: 'todo', text: `${name} (unfulfilled)` });
      if (status === 'missing') plan.push({ level: 'warning', text: `${name} (path not found: ${path})` });
    }
    const hint = `Run \`${this.settings.fulfilCommand}\` to say where they are on this machine.`;
    return plan.some((item) => 'level' in item) ? [...plan, { level: 'note', text: hint }] : plan;
  }

  async recorded(root: string): Promise<Fulfilment[]> {
    if (this.settings.isStateForeign?.(root)) return [];
    return (await this.state(root).read())[this.settings.plural] ?? [];
  }

  /** Replaces what the state file says about one name. */
  async changeState(root: string, name: string, make: () => Fulfilment | undefined): Promise<void> {
    if (this.settings.isStateForeign?.(root)) return void make();
    return this.state(root).update((state) => {
      const all = state[this.settings.plural] ?? [];
      const index = all.findIndex((old) => sameName(old.name, name));
      const made = make();
      all.splice(index < 0 ? all.length : index, 1, ...(made ? [{ ...all[index], ...made }] : []));
    });
  }

  /** A path that someone wrote there starts at the root, wherever the command is run. */
  private pathInNote(root: string, item: Item): string | undefined {
    const text = readText(join(root, this.noteOf(item.name)))?.text;
    const path = text === undefined ? undefined : this.settings.pathInNote(text);
    return path && this.settings.isOnDisk(item) && !isAbsolute(path) ? withSlashes(resolveTypedPath(path, root)) : path;
  }

  private noteOf(name: string): string {
    return `${this.settings.folder}/${this.settings.notePath(name)}`;
  }

  /** An old connection is a symlink to the other Flint, in which we must not write. */
  private noteFile(root: string, name: string): string {
    return containedPath(join(root, this.settings.folder), this.settings.notePath(name), 'The note');
  }

  private isUntouched(text: string, blank: Fulfilment): boolean {
    try {
      return this.settings.updateNote(text, blank, '') === this.settings.newNote(blank);
    } catch {
      return false;
    }
  }

  private state(root: string): StateFile<Record<string, Fulfilment[] | undefined>> {
    const { plural } = this.settings;
    const schema = z.looseObject({ [plural]: z._default(z.array(fulfilmentSchema), () => []) });
    return new StateFile(join(root, '.flint', `${plural}.json`), schema, '`flint sync` rebuilds it from the notes.');
  }
}
