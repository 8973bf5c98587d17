import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { entryAt } from '@flint/files/move';
import { readText } from '@flint/files/read-text';
import { jsonText, StateFile } from '@flint/workspace/state-file';
import * as z from 'zod/mini';
import type { Transaction } from '../files/transaction.ts';
import type { Member } from '../survey.ts';

/** What stood at a path: a file, with its bytes in base64, or a symlink. */
export type Content = { base64: string; mode: number } | { link: string };

export interface Original {
  path: string;
  /** The folder of the package that took its place. */
  owner: string;
  content: Content;
  /** The hash of what was written there, for when an install is killed before it has made its record. */
  replacedWith: string;
}

/** What packages have displaced on this machine. It is not in the lock, since a displaced file may hold secrets. */
export interface Originals {
  /** The folders of the packages for which `files` is complete. */
  tracked: string[];
  /** Oldest first: where packages displaced one file in turn, each holds what the one before had written. */
  files: Original[];
}

const FILE = '.flint/displaced.json';
const text = z.string();
const content = z.union([z.object({ base64: text, mode: z.number() }), z.object({ link: text })]);
const schema = z.object({
  tracked: z._default(z.array(text), () => []),
  files: z._default(z.array(z.object({ path: text, owner: text, content, replacedWith: text })), () => []),
});

export function readOriginals(root: string): Promise<Originals> {
  return new StateFile(join(root, FILE), schema, 'Copies of replaced files are in .flint/backups/.').read();
}

export function writeOriginals(root: string, transaction: Transaction, originals: Originals): void {
  const [old, text] = [readText(join(root, FILE))?.text, jsonText({ version: 1, ...originals })];
  if (originals.tracked.length + originals.files.length > 0) {
    if (text !== old) transaction.write(join(root, FILE), text, 0o600);
  } else if (old !== undefined) transaction.apply({ type: 'remove', path: FILE });
}

/** The folders under which a package's originals may be filed. */
export function ownersOf({ folder, locked, applied }: Member): string[] {
  return [folder, locked?.folder, applied?.folder].flatMap((each) => each ?? []);
}

export async function hasDisplaced(root: string, member: Member): Promise<boolean> {
  return (await readOriginals(root)).files.some(({ owner }) => ownersOf(member).includes(owner));
}

export function contentAt(file: string): Content | undefined {
  const entry = entryAt(file);
  if (entry?.isSymbolicLink()) return { link: readlinkSync(file) };
  return entry?.isFile() ? { base64: readFileSync(file, 'base64'), mode: entry.mode & 0o777 } : undefined;
}
