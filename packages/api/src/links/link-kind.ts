import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { writeFiles } from '@flint/edits/write-files';
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { containedPath, resolveTypedPath } from '@flint/files/paths';
import { readText } from '@flint/files/read-text';
import { withSlashes } from '@flint/files/slashes';
import { decodeText, encodeText } from '@flint/files/text';
import { copyToBackup } from '@flint/workspace/backup';
import { type FlintConfig, readConfig } from '@flint/workspace/config';
import { DeclaredList, type ListSettings } from '@flint/workspace/declared-list';
import { removeIfEmpty } from '@flint/workspace/disk';
import { sameName } from '@flint/workspace/names';
import { type Plan, warningsTo } from '@flint/workspace/plan';
import { StateFile } from '@flint/workspace/state-file';
import * as z from 'zod/mini';

interface Declared {
  name: string;
  type?: string;
}

export interface Link extends Declared {
  status: 'fulfilled' | 'unfulfilled' | 'missing';
  path: string | null;
  /** The note about it, relative to the root, whether or not it exists yet. */
  note: string;
}

interface LinkSettings<Item extends Declared> extends Omit<ListSettings<Item>, 'isSlugged'> {
  /** Names the operations in the journal. Its plural names the state file, and the list in that. */
  noun: 'reference' | 'connection';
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

/** Where a declared thing is on this machine. */
export type Fulfilment = z.infer<typeof fulfilmentSchema>;

/**
 * References and connections work alike: flint.toml declares a name, and this machine says where it is, both in a
 * note that people read and add to, and in a state file for tools. Where the two differ the note wins.
 */
export class LinkKind<Item extends Declared> {
  readonly declared: DeclaredList<Item>;
  private readonly plural: string;

  constructor(readonly settings: LinkSettings<Item>) {
    this.declared = new DeclaredList({ ...settings, isSlugged: true });
    this.plural = `${settings.noun}s`;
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
    if (path.trim() !== '' && !/\p{Cc}/u.test(path)) return;
    throw new FlintError(`"${path}" is not a path or address.`, 'Give it as one line of text.', {
      code: 'invalid_input',
    });
  }

  async fulfil(root: string, { name, type }: Declared, path: string, warn: (text: string) => void): Promise<void> {
    this.checkPath(path);
    const fulfilment = { name, type, path, fulfilled: new Date().toISOString() };
    const note = this.checkedNoteOf(root, name);
    const { noun, newNote, updateNote } = this.settings;
    const fulfilled = (bytes: Buffer | undefined): Buffer => {
      const old = bytes && decodeText(bytes);
      if (!old) return Buffer.from(newNote(fulfilment));
      return encodeText({ ...old, text: updateNote(old.text, fulfilment, join(root, note)) });
    };
    // The note is written under the state's lock too, so that the two never name different paths.
    await this.changeState(root, name, async () => {
      await writeFiles(root, noun, warn, (read) => [{ path: note, bytes: fulfilled(read(note)) }]);
      return fulfilment;
    });
  }

  /** Removes the declaration and the fulfilment. A note that the user wrote in gets a `backup`. */
  async remove(
    root: string,
    typedName: string,
    warn: (text: string) => void,
  ): Promise<{ name: string; backup: string | null }> {
    const { name, type } = this.declared.find(readConfig(root), typedName);
    const note = this.checkedNoteOf(root, name);
    const { writes } = await writeFiles(root, this.settings.noun, warn, () => [{ path: note, bytes: undefined }]);
    const old = writes[0]?.before;
    const backup =
      old && !this.isUntouched(decodeText(old).text, { name, type }) ? copyToBackup(root, note, old) : null;
    if (dirname(note) !== this.settings.folder) removeIfEmpty(join(root, dirname(note)));
    await this.declared.remove(root, name);
    await this.changeState(root, name, () => undefined);
    return { name, backup };
  }

  /** Plans what makes the notes and the state file agree, and lists the links that the user has yet to fulfill. */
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
    return (await this.state(root).read())[this.plural] ?? [];
  }

  /** Replaces what the state file says about one name. */
  async changeState(
    root: string,
    name: string,
    make: () => Promise<Fulfilment> | Fulfilment | undefined,
  ): Promise<void> {
    if (this.settings.isStateForeign?.(root)) return void (await make());
    return this.state(root).update(async (state) => {
      const all = state[this.plural] ?? [];
      const index = all.findIndex((old) => sameName(old.name, name));
      const made = await make();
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
  private checkedNoteOf(root: string, name: string): string {
    containedPath(join(root, this.settings.folder), this.settings.notePath(name), 'The note');
    return this.noteOf(name);
  }

  private isUntouched(text: string, declared: Declared): boolean {
    // An edit keeps a value's quotes, so the two texts are compared with a path that needs quotes in any case.
    const blank = { ...declared, path: '/ #', fulfilled: 'never' };
    return attempt(() => this.settings.updateNote(text, blank, '')) === this.settings.newNote(blank);
  }

  private state(root: string): StateFile<Record<string, Fulfilment[] | undefined>> {
    const { plural } = this;
    const schema = z.looseObject({ [plural]: z._default(z.array(fulfilmentSchema), () => []) });
    return new StateFile(join(root, '.flint', `${plural}.json`), schema, '`flint sync` rebuilds it from the notes.');
  }
}
