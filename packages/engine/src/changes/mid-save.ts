import { contentHash } from '@flint/files/hash';
import type { FileContent } from '@flint/store/snapshot';
import type { FileStats } from '../world.ts';
import type { Interpreted } from './content.ts';

/** The wait for a note that has lost all its text, as between a cut and a paste. */
const EMPTIED_MS = 10_000;
/** The wait for a file that is gone, new and empty, or without the frontmatter that it had. */
export const MID_SAVE_MS = 1000;
/** The wait for a file that is valid, but looks like the first part of a longer write. */
export const MAYBE_CUT_MS = 300;
/** A file that keeps changing is reported after this long. */
export const LONGEST_WAIT_MS = 5000;
/** During an ordinary save, a file is empty for less time than this. */
const SLOW_WRITER_MS = 20;
const SMALL_EDIT = 16;
const BLOCK_BYTES = 4096;

/** What a file held at the last look. */
export interface Version {
  size: number;
  hash: string;
  mtimeMs: number;
  at: number;
}

/** An empty file that has been written since is in the middle of another save, so its wait starts again. */
export function isSameVersion(last: Version, hash: string, { mtimeMs }: FileStats): boolean {
  return last.hash === hash && (last.size > 0 || last.mtimeMs === mtimeMs);
}

/** How long a file must stay as it is before it is reported; 0 for one that looks whole. */
export function waitForWhole(previous: FileContent | undefined, { content, isUnfinished, text }: Interpreted): number {
  if (previous && !previous.isUnfilled && !content.error && text.trim() === '') return EMPTIED_MS;
  if (isUnfinished || (previous?.hasFrontmatter && !content.hasFrontmatter)) return MID_SAVE_MS;
  const stopsMidLine = !content.endsWithNewline && (previous?.endsWithNewline ?? true);
  const body = previous?.bodySize ?? 0;
  const lostBody = body - content.bodySize > Math.min(body / 4, SMALL_EDIT);
  const stopsAtBlock = content.size % BLOCK_BYTES === 0 && content.size !== previous?.size;
  return stopsMidLine || lostBody || stopsAtBlock ? MAYBE_CUT_MS : 0;
}

/** A pending file that has only grown is being written in pieces, and more may come at the same pace. */
export function waitForMore(last: Version, bytes: Buffer, now: number): number {
  const pause = now - last.at;
  const hasGrown = bytes.length > last.size && contentHash(bytes.subarray(0, last.size)) === last.hash;
  if (!hasGrown || (last.size === 0 && pause < SLOW_WRITER_MS)) return 0;
  return Math.min(Math.max(2 * pause, MAYBE_CUT_MS), MID_SAVE_MS);
}
