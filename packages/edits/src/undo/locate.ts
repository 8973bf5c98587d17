import { decodeText } from '@flint/files/text';
import { textOf, valueOfKey } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import type { StoredWrite, WriteSummary } from '@flint/store/journal/model';
import type { JournalReader } from '@flint/store/journal/reader';
import { findByIdentity } from '../commit/identity.ts';
import { readIfThere } from '../commit/whole-file.ts';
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
  const { disk } = places;
  const sameFile = findByIdentity(places, last.path, last.facts?.identity);
  if (sameFile !== undefined) return { path: sameFile };

  // Many editors and all sync services save a note as a new file.
  const id = idOf(write.after);
  const there = disk.lstat(last.path)?.isFile() ? readIfThere(disk, last.path) : undefined;
  if (there && (id === '' || ['', id].includes(idOf(there)))) return { path: last.path };
  const alike = places.all().filter((path) => {
    const bytes = readIfThere(disk, path);
    return bytes && id !== '' && bytes.includes(id) && idOf(bytes) === id;
  });
  if (!disk.lstat(last.path)) places.restOn({ of: 'absence', path: last.path });
  return alike.length === 1 ? { path: alike[0] } : {};
}

function idOf(bytes: Buffer): string {
  return textOf(valueOfKey(parseNote(decodeText(bytes).text).frontmatter, 'id') ?? '');
}
