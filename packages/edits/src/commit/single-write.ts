// Makes, or puts right, one write of an operation that is in the journal. `beganAt` is the time of that operation.
import { isMissing } from '@flint/files/error';
import type { StoredWrite } from '@flint/store/journal/model';
import { editInPlace, type LogOverwrite } from './edit-in-place.ts';
import { identityOf } from './identity.ts';
import { mend, mendCollision } from './mend.ts';
import { findMidSave } from './mid-save.ts';
import { OpenNote, startsWith } from './open-note.ts';
import { retry } from './retry.ts';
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
      await awaitEndOfSave(writing, path);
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
  const { disk, clock, journal } = writing;
  const { kind, path, oldPath = path, before, after, facts } = write;
  const isSameFile = facts?.identity !== undefined && identityOf(disk.lstat(path)) === facts.identity;
  if (kind === 'delete') return !disk.lstat(path) || !(isSameFile || readIfThere(disk, path)?.equals(before));
  if (kind === 'create') return mendCreation(disk, path, after, beganAt);
  if (kind === 'move') return mendMove(disk, { from: oldPath, to: path, bytes: before, isSameFile }, beganAt);
  if (readIfThere(disk, path)?.equals(before)) return false;
  await awaitEndOfSave(writing, path);
  const evidence = { lastOverwrite: journal.lastOverwrite(write.id), hasRestarted: clock.bootedAt() > beganAt };
  return (await OpenNote.use(writing, path, (note) => mend(note, write, evidence, logFor(writing, write)))) ?? false;
}

/** It returns even if the save never ends: mending touches only our own bytes, and is better done late than never. */
async function awaitEndOfSave(writing: Writing, path: string): Promise<void> {
  await retry(writing.clock, async (tries) => (await findMidSave(writing, [path], tries))[0]);
}

function logFor({ journal }: Writing, write: StoredWrite): LogOverwrite {
  return (overwrite) => journal.logOverwrite(write.id, overwrite);
}
