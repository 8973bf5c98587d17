// A note is changed by three kinds of call: append filler, overwrite bytes with as many others, cut filler off the end.
// None of them reaches what another program appends, and mend.ts can read every state between them.
import type { Overwrite, Write } from '@flint/store/journal/model';
import { differingSpan, filler, type OpenNote, startsWith } from './open-note.ts';

/** With no append for this long, none is expected in the next instant. */
const QUIET_MS = 60;
const LONGEST_WAIT_FOR_GAP_MS = 300;
const POLL_MS = 2;
const MOST_SHIFTS = 1000;
/** A shorter note may be the start of an opening fence, and what follows it no mere addition. */
const SHORTEST_TO_APPEND_TO = 4;

export type Edit = Pick<Write, 'before' | 'after'>;
export type LogOverwrite = (overwrite: Overwrite) => void;

/**
 * `stale`: the note is not as planned, and was not touched. `disturbed`: another program wrote at the same time.
 * `collided`: it did so between our look and our overwrite, so the two writes may be mixed.
 */
type EditResult = 'made' | 'stale' | 'disturbed' | 'collided';

/** The overwrite that makes an edit, when nobody appends. */
export function plainOverwrite({ before, after }: Edit): Overwrite {
  const padded = (bytes: Buffer): Buffer =>
    Buffer.concat([bytes, filler(Math.max(before.length, after.length) - bytes.length)]);
  return { position: 0, before: padded(before), after: padded(after) };
}

/** With `allowsAppends`, what was appended since the plan is kept after the new bytes; otherwise it makes the plan stale. */
export async function editInPlace(
  note: OpenNote,
  edit: Edit,
  allowsAppends: boolean,
  log: LogOverwrite,
): Promise<EditResult> {
  const { before, after } = edit;
  const growth = after.length - before.length;
  const canKeepAppends = before.length >= SHORTEST_TO_APPEND_TO;
  let overwrite = plainOverwrite(edit);
  if (growth < 0 && !(await gapInAppends(note))) return 'stale';
  const found = note.read();
  if (!(allowsAppends && canKeepAppends ? startsWith(found, before) : found.equals(before)) || !note.isAtItsPath())
    return 'stale';

  if (growth > 0) {
    note.file.append(filler(growth));
    const grown = note.read();
    const landed = grown.indexOf(filler(growth), before.length);
    if (landed < 0 || !startsWith(grown, before) || (landed > before.length && !canKeepAppends)) return 'disturbed';
    if (landed > before.length) {
      const withAppended = Buffer.concat([after, grown.subarray(before.length, landed)]);
      overwrite = { position: 0, before: grown.subarray(0, withAppended.length), after: withAppended };
      log(overwrite);
    }
  }
  if (!note.overwrite(overwrite)) return growth > 0 ? 'disturbed' : 'stale';
  if (growth < 0) removeFiller(note, after.length, -growth, log);
  const written = note.read();
  // A file that ends before our bytes did was emptied after we wrote them, so nothing is mixed.
  const ourEnd = Math.min(differingSpan(overwrite.before, overwrite.after).end, after.length);
  if (!startsWith(written, after)) return written.length < ourEnd ? 'disturbed' : 'collided';
  await note.file.flush();
  return note.isAtItsPath() && startsWith(note.read(), written) && !hasFillerLeft(written, edit) ? 'made' : 'disturbed';
}

/** Moves the filler past whatever has been appended after it, then cuts it off. */
export function removeFiller(note: OpenNote, start: number, length: number, log: LogOverwrite): void {
  const gap = filler(length);
  for (let position = start, shifts = 0; !note.cutOff(position, gap) && shifts < MOST_SHIFTS; shifts++) {
    const rest = note.read().subarray(position);
    if (!startsWith(rest, gap)) return;
    const shift = { position, before: rest, after: Buffer.concat([rest.subarray(length), gap]) };
    log(shift);
    if (!note.overwrite(shift)) return;
    position += rest.length - length;
  }
}

/**
 * No system cuts a file only if it has not grown, so a cut beside a program that appends is made just after one of
 * its writes, as far from the next as can be. False when it leaves no gap.
 */
export async function gapInAppends(note: OpenNote): Promise<boolean> {
  const deadline = note.clock.monotonic() + LONGEST_WAIT_FOR_GAP_MS;
  for (let size = note.file.stat().size, hasGrown = false; note.ageMs() < QUIET_MS; ) {
    if (note.clock.monotonic() > deadline) return !hasGrown;
    await note.clock.sleep(POLL_MS);
    const now = note.file.stat().size;
    if (now === size && hasGrown && note.ageMs() < QUIET_MS / 4) return true;
    [hasGrown, size] = [now !== size, now];
  }
  return true;
}

function hasFillerLeft(written: Buffer, { before, after }: Edit): boolean {
  return before.length > after.length && written.includes(filler(before.length - after.length), after.length);
}
