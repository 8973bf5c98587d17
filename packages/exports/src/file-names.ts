import { posix } from 'node:path';
import { hashOf } from '@flint/files/hash';
import { fold } from '@flint/notes/fields';
import { noteTitle } from '@flint/notes/names';
import type { Definition } from './definitions.ts';
import { isNote } from './source.ts';

/** File systems allow 255 bytes in a name, and the rest is kept for a hash. */
const MOST_BYTES = 240;

/**
 * The file name of each path. Files that share a name are told apart by their own folders, so a name depends neither
 * on the order of links nor on how many namesakes there are.
 */
export function fileNames(paths: string[], definition: Definition, prefix: string): Map<string, string> {
  const spell = (path: string, suffix: string, hash = ''): string => {
    const { name, ext } = isNote(path) ? { name: noteTitle(path), ext: '.md' } : posix.parse(path);
    const extension = linkable(ext);
    const title = path === definition.path ? definition.name : name;
    return (
      shortened(linkable(`${prefix} ${title}${suffix}`), MOST_BYTES - Buffer.byteLength(extension)) + hash + extension
    );
  };
  const ways = [
    (path: string) => spell(path, ''),
    (path: string) => spell(path, folderSuffix(path.replace(/^Mesh\//, ''))),
    (path: string) => spell(path, folderSuffix(path)),
    (path: string) => spell(path, '', ` (${hashOf(path).slice(0, 10)})`),
  ];
  const names = new Map([[definition.path, spell(definition.path, '')]]);
  const taken = new Set([...names.values()].map(fold));
  for (const way of ways) {
    const wishes = paths.filter((path) => !names.has(path)).map((path) => ({ path, name: way(path) }));
    const counts = new Map<string, number>();
    for (const { name } of wishes) counts.set(fold(name), (counts.get(fold(name)) ?? 0) + 1);
    for (const { path, name } of wishes) {
      if (counts.get(fold(name)) !== 1 || taken.has(fold(name))) continue;
      names.set(path, name);
      taken.add(fold(name));
    }
  }
  return names;
}

function folderSuffix(path: string): string {
  const folders = path.split('/').slice(0, -1);
  return folders.length === 0 ? '' : ` (${folders.join(' - ')})`;
}

/** Without the characters that a wiki-link or a file name cannot hold. */
function linkable(name: string): string {
  return name.normalize('NFC').replace(/[#^|[\]/\\\p{Cc}]|%(?=%)/gu, '-');
}

function shortened(name: string, bytes: number): string {
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(Math.max(bytes, 0)));
  return name.slice(0, read).trimEnd();
}
