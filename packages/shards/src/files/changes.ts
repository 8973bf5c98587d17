import { readFileSync, statSync } from 'node:fs';
import { FlintError, isMissing } from '@flint/files/error';
import { matchesHash } from '@flint/files/hash';
import type { Content } from '../displaced/originals.ts';
import type { Locked } from '../lock-file.ts';
import type { FileContent } from '../package.ts';
import type { Member } from '../survey.ts';
import { inFlint } from './guard.ts';

/** Paths are relative to the root. */
export type FileChange =
  | { type: 'write'; path: string; content: FileContent; backUp: boolean; replacesLink?: boolean }
  | { type: 'move'; path: string; to: string }
  /** Puts back what a package displaced; `save` puts it among the backups, when its place is taken. */
  | { type: 'give-back' | 'save'; path: string; content: Content }
  | { type: 'remove'; path: string }
  | { type: 'create-folder'; path: string }
  | { type: 'remove-if-empty'; path: string }
  | { type: 'keep'; path: string; reason: string };

export function describeChange(change: FileChange): string {
  const { path } = change;
  if (change.type === 'write') return `${change.backUp ? 'back up and replace' : 'write'} ${path}`;
  if (change.type === 'keep') return `keep ${path}: ${change.reason}`;
  if (change.type === 'move') return `rename ${path} to ${change.to}`;
  return {
    'give-back': `give back your ${path}`,
    save: `back up your former ${path}`,
    remove: `remove ${path}`,
    'create-folder': `create ${path}/`,
    'remove-if-empty': `remove ${path}/ if empty`,
  }[change.type];
}

/** The bytes at a path of the Flint, or undefined when nothing is there. */
export function bytesAt(root: string, path: string): Buffer | undefined {
  const file = inFlint(root, path);
  try {
    if (statSync(file).isFile()) return readFileSync(file);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
  throw new FlintError(`${path} is a folder, and a package has a file of that name.`, 'Move it out of the way.');
}

/** The hash of each file that a record says we wrote. */
export function writtenFiles(record: Locked | undefined): Map<string, string> {
  const files = new Map<string, string>();
  for (const [path, hash] of Object.entries(record?.contents ?? {})) files.set(`${record?.folder}/${path}`, hash);
  for (const [path, { hash }] of Object.entries(record?.installed ?? {})) if (hash) files.set(path, hash);
  return files;
}

/** Tells whether the bytes at a path are as we wrote them, here or on the machine that wrote the lock. */
export function uneditedTest({ locked, applied }: Member): (path: string, bytes: Buffer) => boolean {
  const known = [writtenFiles(locked), writtenFiles(applied)];
  return (path, bytes) => known.some((files) => matchesHash(bytes, files.get(path)));
}
