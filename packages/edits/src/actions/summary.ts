import { FlintError, messageOf } from '@flint/files/error';
import type { Outcome } from '../perform.ts';
import type { NoteDiff } from '../plan/diff.ts';

/** What a change does, in the past tense. */
export function changeText({ change: { operation, source, target }, relinked }: Outcome): string {
  if (!source) return `created ${target}`;
  if (operation === 'update') return `updated ${target}`;
  const links = relinked.length === 0 ? '' : `, and updated the links in ${filesText(relinked.length)}`;
  return `moved ${source.path} to ${target}${links}`;
}

/** What an action would do. Each edit has the diff of its own note first, then those of the files that link to it. */
export function previewText(edits: NoteDiff[][]): string {
  const moves = edits.flatMap(([own, ...relinked]) => {
    if (!own?.oldPath || !own.path || own.oldPath === own.path) return [];
    const links = relinked.length === 0 ? '' : `, and update the links in ${filesText(relinked.length)}`;
    return `would move ${own.oldPath} to ${own.path}${links}`;
  });
  if (moves.length > 0) return moves.join('; ');
  const diffs = edits.flat();
  return `would change ${diffs.length === 1 ? diffs[0]?.path : filesText(diffs.length)}`;
}

function filesText(count: number): string {
  return `${count} file${count === 1 ? '' : 's'}`;
}

/** Cause and fix. */
export function failureText(error: unknown): string {
  if (error instanceof FlintError) return `${error.message} ${error.fix}`;
  return `${messageOf(error)}. Check that the notes can be read and written, and that the disk has room.`;
}
