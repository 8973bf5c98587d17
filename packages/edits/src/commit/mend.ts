// Makes a note whole after an edit in place was cut off, or met another program's write. Only bytes that are
// recognisably ours are touched, so whatever was written since stays.
import { FlintError } from '@flint/files/error';
import type { Overwrite } from '@flint/store/journal/model';
import { type Edit, gapInAppends, type LogOverwrite, plainOverwrite, removeFiller } from './edit-in-place.ts';
import { mergeNote } from './merge.ts';
import { differingSpan, FILLER, filler, type OpenNote, startsWith } from './open-note.ts';
import { SECTOR_BYTES } from './whole-file.ts';

interface Evidence {
  lastOverwrite?: Overwrite;
  /** Whether the machine has started since. A file's length may then have reached the disk without its bytes. */
  hasRestarted: boolean;
}

/** Says whether the note then holds the edit. */
export async function mend(note: OpenNote, edit: Edit, evidence: Evidence, log: LogOverwrite): Promise<boolean> {
  const overwrite = evidence.lastOverwrite ?? plainOverwrite(edit);
  if (evidence.hasRestarted) finishShortNote(note, edit, overwrite);
  const { position, before, after } = overwrite;
  const found = note.read().subarray(position, position + after.length);
  if (found.length === after.length && !found.equals(before) && isMixOf(found, overwrite, evidence.hasRestarted))
    note.overwrite({ position, before: found, after });

  if (findFiller(note.read(), edit)) {
    await gapInAppends(note);
    const left = findFiller(note.read(), edit);
    if (left) removeFiller(note, left.start, left.length, log);
  }
  await note.file.flush();
  return holdsEdit(note.read(), edit);
}

/**
 * An editor emptied the file just before we wrote to it, so its text may end in a hole or in some of our bytes.
 * Those are cut off where it is certain which they are. Otherwise the user must look.
 */
export function mendCollision(note: OpenNote, path: string, edit: Edit): void {
  const { before, after } = plainOverwrite(edit);
  const { start, end } = differingSpan(before, after);
  const found = note.read();
  const isOursAtItsPlace = end > start && found.subarray(start, end).equals(after.subarray(start, end));
  const hole = edit.before.includes(0) ? -1 : found.indexOf(0);
  const isLengthOurs = found.length === end || found.length === edit.after.length;
  const isLeftOver = (from: number): boolean =>
    found.subarray(from).every((byte, index) => byte === 0 || byte === after[from + index]);
  const editorsEnd = hole >= 0 ? hole : startsWith(found, edit.before) ? edit.before.length : undefined;
  if (isLengthOurs && editorsEnd !== undefined && isLeftOver(editorsEnd)) {
    if (note.cutOff(editorsEnd, found.subarray(editorsEnd))) return;
  }
  if (!isOursAtItsPlace && !(found.length === end && found.at(-1) === after[end - 1])) return;
  if (startsWith(found, edit.after)) return;
  throw new FlintError(
    `Another program saved ${path} in the very instant of this edit, and the note may hold parts of both.`,
    'Look at the note, above all at its end, and save it again from that program.',
  );
}

function holdsEdit(bytes: Buffer, { before, after }: Edit): boolean {
  const kept = keptStart(bytes, { before, after });
  if (kept) return kept === after;
  const redone = mergeNote(before, after, bytes);
  // Lines that were added where the edit removed others clash with it. It was made if there is something to take back.
  return redone ? redone.equals(bytes) : mergeNote(after, before, bytes)?.equals(bytes) === false;
}

/** Which of the two the note starts with. One may start with the other, so the longer counts. */
function keptStart(bytes: Buffer, { before, after }: Edit): Buffer | undefined {
  const longerFirst = after.length > before.length ? [after, before] : [before, after];
  return longerFirst.find((start) => startsWith(bytes, start));
}

function findFiller(bytes: Buffer, edit: Edit): { start: number; length: number } | undefined {
  const whole = Math.abs(edit.after.length - edit.before.length);
  const kept = keptStart(bytes, edit);
  if (whole === 0 || (!kept && (edit.before.includes(FILLER) || edit.after.includes(FILLER)))) return undefined;
  const from = kept?.length ?? 0;
  const start = bytes.indexOf(filler(whole), from);
  if (start >= 0) return { start, length: whole };
  // A full disk, or a save over its first part, leaves less than all of it.
  const partStart = kept ? bytes.indexOf(FILLER, from) : bytes.findLastIndex((byte) => byte !== FILLER) + 1;
  let length = 0;
  while (partStart >= from && bytes[partStart + length] === FILLER) length++;
  return length > 0 ? { start: partStart, length } : undefined;
}

/** A killed write has got some way from the start. After a power cut any of its sectors may be missing. */
function isMixOf(found: Buffer, { position, before, after }: Overwrite, hasRestarted: boolean): boolean {
  let isNew = true;
  for (const [index, byte] of found.entries()) {
    if (hasRestarted && (position + index) % SECTOR_BYTES === 0) isNew = true;
    if (isNew && byte === after[index]) continue;
    isNew = false;
    if (byte !== before[index] && !(hasRestarted && byte === 0 && before[index] === FILLER)) return false;
  }
  return true;
}

function finishShortNote(note: OpenNote, { before, after }: Edit, overwrite: Overwrite): void {
  const found = note.read();
  const isShort = found.length >= Math.min(before.length, after.length) && found.length < overwrite.after.length;
  if (overwrite.position > 0 || !isShort || found.equals(before) || found.equals(after)) return;
  if (!isMixOf(found, overwrite, true)) return;
  note.file.append(overwrite.after.subarray(found.length));
  note.overwrite({ position: 0, before: found, after: overwrite.after.subarray(0, found.length) });
}
