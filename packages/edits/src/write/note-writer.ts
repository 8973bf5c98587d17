import { uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isMissing } from '@flint/files/error';
import { entryAt } from '@flint/files/move';
import type { Journal } from '@flint/store/journal/journal';
import type { StoredWrite } from '@flint/store/journal/model';
import { editInPlace, type LogOverwrite } from './edit-in-place.ts';
import { identityOf } from './identity.ts';
import { mend, mendCollision } from './mend.ts';
import { NoteInUse, Retries, refuseMidSave } from './mid-save.ts';
import { OpenNote, startsWith } from './open-note.ts';
import { createFile, deleteFile, mendCreation, mendMove, moveNoteFile, readIfThere } from './whole-file.ts';

/** Lets a program that wrote in the same instant as we did get to its end. */
const STEP_BACK_MS = 20;

/** Makes the single writes of an operation that is in the journal. */
export class NoteWriter {
  constructor(
    private readonly root: string,
    private readonly journal: Journal,
    private readonly beganAt: number,
  ) {}

  /** False when another program got in the way. The note is then whole, and without the write. */
  async make(write: StoredWrite, mayCarry: boolean): Promise<boolean> {
    const { kind, before, after } = write;
    const file = join(this.root, write.path);
    if (kind === 'create') return createFile(file, after, write.facts?.mode);
    if (kind === 'edit') return this.edit(write, mayCarry);
    try {
      if (kind === 'delete') return await deleteFile(file, before);
      const from = join(this.root, write.oldPath ?? '');
      const found = readIfThere(from);
      if (!found || !(mayCarry ? startsWith(found, before) : found.equals(before))) return false;
      return await moveNoteFile(from, file);
    } catch (error) {
      if (isMissing(error)) return this.mend(write);
      throw error;
    }
  }

  /** For a write that may have been cut off anywhere: leaves the note whole, and says whether it holds the write. */
  async mend(write: StoredWrite): Promise<boolean> {
    const { kind, before, after, facts } = write;
    const file = join(this.root, write.path);
    const isSameFile = (other: string): boolean =>
      facts?.identity !== undefined && identityOf(other) === facts.identity;
    if (kind === 'delete') return !entryAt(file) || !(isSameFile(file) || readIfThere(file)?.equals(before));
    if (kind === 'create') return mendCreation(file, after, this.beganAt);
    if (kind === 'move')
      return mendMove(
        { from: join(this.root, write.oldPath ?? ''), to: file, bytes: before },
        this.beganAt,
        isSameFile,
      );
    if (readIfThere(file)?.equals(before)) return false;
    await this.awaitRest(write.path);
    const hasRestarted = Date.now() - uptime() * 1000 > this.beganAt;
    const evidence = { lastOverwrite: this.journal.lastOverwrite(write.id), hasRestarted };
    return (await OpenNote.use(file, (note) => mend(note, write, evidence, this.logFor(write)))) ?? false;
  }

  private async edit(write: StoredWrite, mayCarry: boolean): Promise<boolean> {
    const file = join(this.root, write.path);
    const result = await OpenNote.use(file, (note) => editInPlace(note, write, mayCarry, this.logFor(write)));
    if (result === undefined || result === 'stale' || result === 'made') return result === 'made';
    await setTimeout(STEP_BACK_MS);
    if (result === 'collided') {
      await this.awaitRest(write.path);
      await OpenNote.use(file, async (note) => mendCollision(note, write.path, write));
    }
    return this.mend(write);
  }

  private async awaitRest(path: string): Promise<void> {
    const retries = new Retries();
    try {
      await retries.run(() => refuseMidSave(this.root, [path], retries));
    } catch (error) {
      // Mending touches only our own bytes, which is better done late than never.
      if (!(error instanceof NoteInUse)) throw error;
    }
  }

  private logFor(write: StoredWrite): LogOverwrite {
    return (overwrite) => this.journal.logOverwrite(write.id, overwrite);
  }
}
