import { decodeText } from '@flint/files/text';
import type { Write } from '@flint/store/journal/model';
import { structuredPatch } from 'diff';

const CONTEXT_LINES = 3;
/** Beyond this many changed lines, finding the shortest diff takes too long. */
const MOST_DIFFERENCES = 5000;

/** What an operation does to one note. */
export interface NoteDiff {
  /** Null for a note that is deleted. */
  path: string | null;
  /** Null for a new note. */
  oldPath: string | null;
  /** A unified diff. For a note that only moves, just its two header lines. */
  diff: string;
}

/** One for each note: a move and the edit that follows it count together. */
export function diffsOf(writes: Write[]): NoteDiff[] {
  const edited = new Set(writes.filter(({ kind }) => kind === 'edit').map(({ path }) => path));
  return writes
    .filter(({ kind, path }) => kind !== 'move' || !edited.has(path))
    .map((write) => {
      const path = write.kind === 'delete' ? null : write.path;
      const oldPath = write.kind === 'create' ? null : (write.oldPath ?? write.path);
      const header = [
        `--- ${oldPath === null ? '/dev/null' : `a/${oldPath}`}`,
        `+++ ${path === null ? '/dev/null' : `b/${path}`}`,
      ];
      const lines = [...header, ...hunkLines(decodeText(write.before).text, decodeText(write.after).text)];
      return { path, oldPath, diff: `${lines.join('\n')}\n` };
    });
}

function hunkLines(before: string, after: string): string[] {
  const patch = structuredPatch('', '', before, after, '', '', {
    context: CONTEXT_LINES,
    maxEditLength: MOST_DIFFERENCES,
  });
  if (!patch) return [`\\ More than ${MOST_DIFFERENCES} lines differ`];
  // An empty range is named by the line before it.
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  return patch.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`,
    ...lines,
  ]);
}
