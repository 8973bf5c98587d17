import { Relinker } from '@flint/notes/edit/relink';
import { isBase, isCanvas } from '@flint/notes/names';
import { isNoteOf } from '@flint/vault/vault';
import { GENERATED_FOLDERS } from '@flint/workspace/layout';
import { affectsLinks, type PlannedChange } from '../change.ts';
import { pathBeforeAside } from '../commit/mid-save.ts';
import type { Places } from '../places.ts';

/** Obsidian keeps these in memory and would write over an edit, so they are only searched. */
const NAMING_SETTINGS = ['.obsidian/bookmarks.json', '.obsidian/daily-notes.json'];

/** What a move means for links. A file may be planned again from newer text, also once the note has moved. */
export interface Relinks {
  /** The other files that may link to the note or mention it. */
  paths: string[];
  /** A file's text for after the move; also the moved note's own. `path` is where the file is before the move. */
  relink(text: string, path: string): string;
  /** Whether a text that `relink` gave still names the note as it was called, as in a code block. */
  mentions(text: string, path: string): boolean;
}

/** Undefined for a change that affects no links. Call it before the move. */
export async function planRelinks(places: Places, change: PlannedChange, isUndo = false): Promise<Relinks | undefined> {
  const { source, target } = change;
  if (!affectsLinks(change) || !source || target === undefined) return undefined;
  const { files, filesNamed, mostNamed } = await places.search.forMove(source.path, target);
  const relinker = new Relinker(filesNamed, source.path, target, mostNamed, isUndo);
  // A note that an editor has moved aside to save it is not among the files, and may hold a link.
  for (const path of files.map(pathBeforeAside))
    if (path && isNoteOf(places.scope, path) && !places.disk.lstat(path)) places.restOn({ of: 'absence', path });
  const others = files.filter((path) => path !== source.path);
  const kept = new Set(others.filter((path) => isKeptUpToDate(places, path)));
  const searched = others.filter((path) => /\.md$/i.test(path) && !isGenerated(path));
  const settings = NAMING_SETTINGS.filter((path) => places.disk.lstat(path)?.isFile());
  return {
    paths: [...new Set([...kept, ...searched, ...settings])].sort(),
    relink(text, path) {
      if (path !== source.path && !kept.has(path)) return text;
      if (isCanvas(path)) return relinker.relinkCanvas(text, path);
      return isBase(path) ? relinker.relinkBase(text, path) : relinker.relink(text, path);
    },
    mentions: (text, path) => relinker.mentions(text, path),
  };
}

/** Canvases, Bases, and the notes in watched folders, even ignored ones; but not what Flint generates. */
function isKeptUpToDate({ scope }: Places, path: string): boolean {
  if (isNoteOf(scope, path)) return true;
  const isWatched = scope.folders.some((folder) => folder === '' || path.startsWith(`${folder}/`));
  return !isGenerated(path) && (isCanvas(path) || isBase(path) || (isWatched && /\.md$/i.test(path)));
}

function isGenerated(path: string): boolean {
  return GENERATED_FOLDERS.some((folder) => path.startsWith(`${folder}/`));
}
