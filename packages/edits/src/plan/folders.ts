import { posix } from 'node:path';
import { type Named, pathsMeant } from '../find-note.ts';
import type { Places } from '../places.ts';

/**
 * The folder that a person means. "Projects" may start at the current folder, the root or Mesh/: the first of those
 * that exists wins, else the first that could hold notes.
 */
export function folderMeant(places: Places, typed: Named): string {
  if (typeof typed !== 'string') return posix.join(typed.path, '.').replace(/\/$/, '');
  const isAnchored = /^(?:\/|~|\.\.?(?:\/|$))/.test(typed);
  const { scope } = places;
  const fromRoot = posix.join(typed, '.').replace(/\/$/, '');
  const startsAtRoot = scope.folders.some((folder) => `${fromRoot}/`.startsWith(`${folder}/`));
  const meant = startsAtRoot && !isAnchored ? [fromRoot] : pathsMeant(places.root, typed);
  if (!isAnchored && !startsAtRoot) meant.push(posix.join(places.home, fromRoot));
  const usable = meant.filter((folder) => scope.hasFolder(folder));
  return usable.find((folder) => places.isFolder(folder)) ?? usable[0] ?? meant.at(-1) ?? fromRoot;
}
