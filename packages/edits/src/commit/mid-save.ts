import type { Disk, FileStats } from '@flint/files/disk';
import { isMissing } from '@flint/files/error';
import { decodeText } from '@flint/files/text';
import { splitPath } from '@flint/files/walk';
import { splitNote } from '@flint/notes/fences';
import { MAX_NOTE_BYTES } from '@flint/notes/limits';
import { LONGEST_WAIT_MS, type Obstacle, stale, type Tries } from './retry.ts';
import type { World } from './world.ts';

/** Mere guesses are given up after this: a note that is never left alone is being appended to. */
const LONGEST_GUESS_MS = 1500;
/** A note that is not empty, and was last written this long ago, is not being saved. */
const LONGEST_SAVE_MS = 10 * 60_000;
/** An editor that moves a note aside to save it has put the new one there within this time. */
const LONGEST_ABSENCE_MS = 150;
/** What vim and Emacs, and JetBrains' editors, add to the name of a note that they move aside. */
const ASIDE_ENDINGS = ['~', '___jb_old___'];

/** How long a note that looks so must have been left alone: where the system names its writers, and where it does not. */
const QUIET_MS = {
  empty: [1000, 3000],
  unclosed: [1000, 3000],
  midLine: [0, 300],
  whole: [0, 0],
} as const;
/** Where writers cannot be listed, a note that has just got in our way must be left alone this long, however it looks. */
const QUIET_AFTER_OBSTACLE_MS = 100;

type Outside = Pick<World, 'disk' | 'clock'>;

/** The notes among these that some program seems to be in the middle of saving. */
export async function findMidSave({ disk, clock }: Outside, paths: string[], tries: Tries): Promise<Obstacle[]> {
  const recent = paths.flatMap((path) => {
    const stats = disk.lstat(path);
    if (!stats?.isFile() || stats.size > MAX_NOTE_BYTES) return [];
    const age = Math.abs(clock.wall() - stats.mtimeMs);
    return stats.size === 0 || age < LONGEST_SAVE_MS ? { path, age } : [];
  });
  if (recent.length === 0) return [];
  const writers = await disk.writersOf(recent.map(({ path }) => path));
  const mayGuess = tries.waitedMs < LONGEST_GUESS_MS;
  const found: Obstacle[] = [];
  for (const { path, age } of recent) {
    // Without a list of writers each question costs a process, so many notes are asked about only while they are new.
    const isWorthALook = age < LONGEST_WAIT_MS || (!writers && paths.length === 1);
    const look = isWorthALook ? lookOf(disk, path) : 'whole';
    const isDoubted = look !== 'whole' && (look !== 'midLine' || age < LONGEST_GUESS_MS);
    const answer = writers ? { writer: writers.get(path) } : isDoubted ? await disk.askWriterOf(path) : undefined;
    const isTooNew = age < QUIET_MS[look][answer ? 0 : 1];
    if (answer?.writer) found.push({ is: 'busy', path, reason: `is being written by ${answer.writer}` });
    else if (isTooNew && look !== 'midLine') found.push({ is: 'busy', path, reason: 'looks half saved' });
    else if (mayGuess && (isTooNew || (!answer && tries.failed > 0 && age < QUIET_AFTER_OBSTACLE_MS)))
      found.push({ ...stale(path), is: 'busy' });
  }
  return found;
}

/** For a file whose name says that an editor has moved it aside, the path that it had. */
export function pathBeforeAside(file: string): string | undefined {
  const ending = ASIDE_ENDINGS.find((each) => file.endsWith(each));
  return ending && file.slice(0, -ending.length);
}

/** Whether a path is free only because an editor has just moved its note aside, and is about to write there. */
export function isMovedAside({ disk, clock }: Outside, path: string): boolean {
  const isNew = (stats: FileStats | undefined): boolean =>
    Math.abs(clock.wall() - (stats?.ctimeMs ?? 0)) < QUIET_MS.empty[0];
  return ASIDE_ENDINGS.some((ending) => isNew(disk.lstat(path + ending)));
}

/** A save that may be why a note was not found: the note lacks its `id` just now, or an editor has moved it aside. */
export async function findHidingSave(
  outside: Outside,
  vault: { notes: string[]; home: string },
  searchedAt: number,
  tries: Tries,
): Promise<Obstacle | undefined> {
  const [busy] = await findMidSave(outside, vault.notes, tries);
  if (busy) return busy;
  const folders = new Set([vault.home, ...vault.notes.map((path) => splitPath(path)[0])]);
  const changed = [...folders].find(
    (folder) => Math.abs(searchedAt - (outside.disk.lstat(folder)?.mtimeMs ?? 0)) < LONGEST_ABSENCE_MS,
  );
  return changed === undefined ? undefined : stale(changed);
}

function lookOf(disk: Disk, path: string): keyof typeof QUIET_MS {
  try {
    const { text } = decodeText(disk.read(path));
    if (/^-{0,2}$/.test(text)) return 'empty';
    if (splitNote(text).kind === 'unclosed') return 'unclosed';
    return /[\r\n]$/.test(text) ? 'whole' : 'midLine';
  } catch (error) {
    return isMissing(error) ? 'empty' : 'whole';
  }
}
