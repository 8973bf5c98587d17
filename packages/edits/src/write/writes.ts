import type { Write } from '@flint/store/journal/model';
import type { NoteFile } from '@flint/vault/note-files';
import { encodedLike, type PlannedChange } from '../change.ts';

const NOTHING = Buffer.alloc(0);

/** What a change does to its own note. */
export function writesOf({ operation, source, target, text }: PlannedChange): Write[] {
  const after = text === undefined ? (source?.bytes ?? NOTHING) : encodedLike(source, text);
  return writesBetween(operation === 'duplicate' ? undefined : source, target, after);
}

/** The writes that leave a note, or a new one, at `path` with these bytes. Without a path it is deleted. */
export function writesBetween(source: NoteFile | undefined, path: string | undefined, after: Buffer): Write[] {
  if (!source) return path === undefined ? [] : [{ kind: 'create', path, before: NOTHING, after }];
  const { bytes: before } = source;
  if (path === undefined) return [{ kind: 'delete', path: source.path, before, after: NOTHING }];
  const oldPath = path === source.path ? undefined : source.path;
  const writes: Write[] = [];
  if (oldPath !== undefined) writes.push({ kind: 'move', path, oldPath, before, after: before });
  if (!after.equals(before)) writes.push({ kind: 'edit', path, oldPath, before, after });
  return writes;
}
