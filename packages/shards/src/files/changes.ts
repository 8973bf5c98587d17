import { readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { FlintError, isMissing } from '@flint/files/error';
import { matchesHash } from '@flint/files/hash';
import { containedPath } from '@flint/files/paths';
import type { Content } from '../displaced/originals.ts';
import type { Locked } from '../lock-file.ts';
import type { FileContent } from '../package.ts';
import type { Member } from '../survey.ts';

/** Paths are relative to the root. */
export type FileChange =
  | ({ type: 'write'; path: string; backUp?: boolean; replacesLink?: boolean; isOriginal?: boolean } & FileContent)
  /** Puts back a symlink that a package displaced. */
  | { type: 'link'; path: string; target: string }
  /** Puts a displaced original among the backups, because its place is taken. */
  | { type: 'save'; path: string; content: Content }
  | { type: 'remove' | 'create-folder' | 'remove-if-empty'; path: string }
  | { type: 'keep'; path: string; reason: string };

/** The absolute form of a path in the Flint. Mesh may itself be a symlink; no other may lead out. */
export function inFlint(root: string, path: string, what = 'The path'): string {
  const [first, ...rest] = posix.normalize(path).split('/');
  if (first === 'Mesh') return containedPath(join(root, 'Mesh'), rest.join('/'), what);
  return containedPath(root, path, what);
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
