import type { StoredWrite, WriteSummary } from '@flint/store/journal/model';
import type { JournalReader } from '@flint/store/journal/reader';
import { findNoteOf } from '../commit/identity.ts';
import type { Places } from '../places.ts';

/** A path; or the write by which Flint deleted the note; or neither, when it cannot be found. */
type Whereabouts = { path?: string; deletedBy?: number };

/** Where the note of a write is now, after Flint's later moves and those of other programs. */
export function locate(places: Places, journal: JournalReader, write: StoredWrite): Whereabouts {
  let last: WriteSummary = write;
  for (let next = journal.nextDeparture(last.path, last.id); next; next = journal.nextDeparture(last.path, last.id)) {
    const arrival = next.kind === 'move' ? next : journal.revivalOf(next);
    if (!arrival) return { deletedBy: next.id };
    last = arrival;
  }
  const path = findNoteOf(places, { ...last, after: write.after });
  if (places.disk.lstat(path ?? last.path)) return { path };
  places.restOn({ of: 'absence', path: path ?? last.path });
  return {};
}
