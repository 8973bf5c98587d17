import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { FlintError, isMissing } from '@flint/files/error';
import { entryAt } from '@flint/files/move';
import { decodeText } from '@flint/files/text';
import { splitNote } from '@flint/notes/fences';
import { MAX_NOTE_BYTES } from '@flint/notes/limits';
import { writerFromLsof, writersFromProc } from '@flint/platform/open-writers';
import type { NoteFile } from '@flint/vault/note-files';
import { startsWith } from './open-note.ts';
import { readIfThere } from './whole-file.ts';

const LONGEST_WAIT_MS = 5000;
/** Mere guesses are given up after this: a note that never rests is being appended to. */
const LONGEST_GUESS_MS = 1500;
const RETRY_MS = 20;
/** A note with something in it that has rested this long is not being saved, and nobody is asked about it. */
const LONGEST_SAVE_MS = 10 * 60_000;

/** How long a note with each look must have rested: where the system names its writers, and where it does not. */
const REST_MS = {
  empty: [1000, 3000],
  unclosed: [1000, 3000],
  midLine: [0, 300],
  whole: [0, 0],
} as const;
/** Where writers cannot be listed, a note that has just got in our way must rest this long, however it looks. */
const REST_AFTER_CLASH_MS = 100;

/** Another program is at work on a note. Nothing was written, and a later try may do better. */
export class NoteInUse extends FlintError {
  constructor(
    readonly path: string,
    reason = 'keeps being changed by another program',
  ) {
    super(`${path} ${reason}, so it is left as it is.`, 'Let that program finish, then try again.');
  }
}

/** The tries at one piece of work, for as long as notes are in use. */
export class Retries {
  count = 0;
  /** Whether no further try will follow this one. */
  isLast = false;
  private since: number | undefined;

  get waitedMs(): number {
    return this.since === undefined ? 0 : performance.now() - this.since;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      this.isLast = this.waitedMs > LONGEST_WAIT_MS;
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof NoteInUse) || this.isLast) throw error;
      }
      this.since ??= performance.now();
      this.count++;
      // At random, or each try could meet the same step of a program that writes at a steady pace.
      await setTimeout(RETRY_MS * Math.min(this.count, 5) * (0.5 + Math.random()));
    }
  }
}

/** The notes among these that some program seems to be in the middle of saving. */
export async function findMidSave(root: string, paths: string[], retries: Retries): Promise<NoteInUse[]> {
  const recent = paths.flatMap((path) => {
    const file = join(root, path);
    const stats = entryAt(file);
    if (!stats?.isFile() || stats.size > MAX_NOTE_BYTES) return [];
    const age = Math.abs(Date.now() - stats.mtimeMs);
    return stats.size === 0 || age < LONGEST_SAVE_MS ? { path, file, age } : [];
  });
  if (recent.length === 0) return [];
  const writers = await writersFromProc(recent.map(({ file }) => file));
  const mayGuess = retries.waitedMs < LONGEST_GUESS_MS;
  const found: NoteInUse[] = [];
  for (const { path, file, age } of recent) {
    // Without /proc each question costs a process, so a crowd of notes is asked about only while they are new.
    const isWorthALook = age < LONGEST_WAIT_MS || (!writers && paths.length === 1);
    const look = isWorthALook ? lookOf(file) : 'whole';
    const isDoubted = look !== 'whole' && (look !== 'midLine' || age < LONGEST_GUESS_MS);
    const answer = writers ? { writer: writers.get(file) } : isDoubted ? await writerFromLsof(file) : undefined;
    const isTooNew = age < REST_MS[look][answer ? 0 : 1];
    if (answer?.writer) found.push(new NoteInUse(path, `is being written by ${answer.writer}`));
    else if (isTooNew && look !== 'midLine') found.push(new NoteInUse(path, 'looks half saved'));
    else if (mayGuess && (isTooNew || (!answer && retries.count > 0 && age < REST_AFTER_CLASH_MS)))
      found.push(new NoteInUse(path));
  }
  return found;
}

export async function refuseMidSave(root: string, paths: string[], retries: Retries): Promise<void> {
  const [first] = await findMidSave(root, paths, retries);
  if (first) throw first;
}

/** For a plan made from these notes. One that writes nothing meets no later check that it saw the whole of them. */
export async function refuseStale(root: string, notes: NoteFile[], retries: Retries): Promise<void> {
  await refuseMidSave(
    root,
    notes.map(({ path }) => path),
    retries,
  );
  for (const { path, bytes } of notes) {
    const now = readIfThere(join(root, path));
    const mayGrow = retries.count > 0 && bytes.length > 0;
    if (!now || !(mayGrow ? startsWith(now, bytes) : now.equals(bytes))) throw new NoteInUse(path);
  }
}

function lookOf(file: string): keyof typeof REST_MS {
  try {
    const { text } = decodeText(readFileSync(file));
    if (/^-{0,2}$/.test(text)) return 'empty';
    if (splitNote(text).kind === 'unclosed') return 'unclosed';
    return /[\r\n]$/.test(text) ? 'whole' : 'midLine';
  } catch (error) {
    return isMissing(error) ? 'empty' : 'whole';
  }
}
