// Makes, or puts right, one write of an operation that is in the journal. `beganAt` is the time of that operation.
import { isMissing } from '@flint/files/error';
import type { StoredWrite } from '@flint/store/journal/model';
import { isAsRead } from './check-reads.ts';
import { editInPlace, type LogOverwrite } from './edit-in-place.ts';
import { identityOf } from './identity.ts';
import { mend, mendCollision } from './mend.ts';
import { findMidSave, isMovedAside } from './mid-save.ts';
import { OpenNote, startsWith } from './open-note.ts';
import { type Obstacle, retry, stale, type Tries } from './retry.ts';
import { createFile, deleteFile, mendCreation, mendMove, moveFile, readIfThere } from './whole-file.ts';
import type { Writing } from './world.ts';

/** Lets a program that wrote in the same instant as we did get to its end. */
const STEP_BACK_MS = 20;

/** False when another program got in the way. The note is then whole, and without the write. */
export async function makeWrite(
  writing: Writing,
  write: StoredWrite,
  beganAt: number,
  allowsAppends: boolean,
): Promise<boolean> {
  const { disk, clock } = writing;
  const { kind, path, oldPath = path, before, after } = write;
  if (kind === 'create') return createFile(disk, path, after, write.facts?.mode);
  if (kind === 'edit') {
    const log = logFor(writing, write);
    const result = await OpenNote.use(writing, path, (note) => editInPlace(note, write, allowsAppends, log));
    if (result === undefined || result === 'stale' || result === 'made') return result === 'made';
    await clock.sleep(STEP_BACK_MS);
    if (result === 'collided') {
      await retry(clock, (tries) => findSave(writing, [path], tries));
      await OpenNote.use(writing, path, async (note) => mendCollision(note, path, write));
    }
    return mendWrite(writing, write, beganAt);
  }
  try {
    if (kind === 'delete') return await deleteFile(disk, path, before);
    const found = readIfThere(disk, oldPath);
    if (!found || !(allowsAppends ? startsWith(found, before) : found.equals(before))) return false;
    return await moveFile(disk, oldPath, path);
  } catch (error) {
    if (isMissing(error)) return mendWrite(writing, write, beganAt);
    throw error;
  }
}

/** For a write that may have been cut off anywhere: leaves the note whole, and says whether it holds the write. */
export async function mendWrite(writing: Writing, write: StoredWrite, beganAt: number): Promise<boolean> {
  const isMade = await retry(writing.clock, async (tries) => {
    const paths = write.kind === 'move' ? [write.path, write.oldPath ?? ''] : [follow(writing, write).path];
    const save = await findSave(writing, paths, tries);
    if (save) return save;
    const look = (path: string) => ({ ino: writing.disk.lstat(path)?.ino, bytes: readIfThere(writing.disk, path) });
    const found = paths.map(look);
    const verdict = await mendOnce(writing, write, beganAt);
    // Another program's save may hide the write for a moment, or bring back filler that the program had read. So a
    // verdict counts only if no file was changed or replaced while it was reached.
    const changed = paths.find((path, at) => {
      const { ino, bytes } = look(path);
      return ino !== found[at]?.ino || !isAsRead(bytes, found[at]?.bytes, tries);
    });
    return (
      (await findSave(writing, paths, tries)) ?? (changed === undefined || tries.isLast ? verdict : stale(changed))
    );
  });
  return isMade === true;
}

/** Points an edit at its note if another program has moved that, perhaps with half of the edit in it. */
export function follow({ disk, journal, findMoved }: Writing, write: StoredWrite): StoredWrite {
  const path = write.kind === 'edit' && !disk.lstat(write.path) && findMoved(write);
  if (path) journal.redirect(Object.assign(write, { path }));
  return write;
}

async function mendOnce(writing: Writing, write: StoredWrite, beganAt: number): Promise<boolean> {
  const { disk, clock, journal } = writing;
  const { kind, path, oldPath = path, before, after, facts } = write;
  const isSameFile = facts?.identity !== undefined && identityOf(disk.lstat(path)) === facts.identity;
  if (kind === 'delete') return !disk.lstat(path) || !(isSameFile || readIfThere(disk, path)?.equals(before));
  if (kind === 'create') return mendCreation(disk, path, after, beganAt);
  if (kind === 'move') return mendMove(disk, { from: oldPath, to: path, bytes: before, isSameFile }, beganAt);
  if (readIfThere(disk, path)?.equals(before)) return false;
  const evidence = { lastOverwrite: journal.lastOverwrite(write.id), hasRestarted: clock.bootedAt() > beganAt };
  return (await OpenNote.use(writing, path, (note) => mend(note, write, evidence, logFor(writing, write)))) ?? false;
}

/** The last try finds none: mending touches only our own bytes, and is better done late than never. */
async function findSave(writing: Writing, paths: string[], tries: Tries): Promise<Obstacle | undefined> {
  if (tries.isLast) return undefined;
  const aside = paths.find((path) => !writing.disk.lstat(path) && isMovedAside(writing, path));
  return aside === undefined ? (await findMidSave(writing, paths, tries))[0] : stale(aside);
}

function logFor({ journal }: Writing, write: StoredWrite): LogOverwrite {
  return (overwrite) => journal.logOverwrite(write.id, overwrite);
}
