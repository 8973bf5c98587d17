// An operation counts once its first write is made. Before that it is dropped; after that it is carried to its end.

import { accessSync, constants } from 'node:fs';
import { join } from 'node:path';
import { FlintError, messageOf } from '@flint/files/error';
import { entryAt } from '@flint/files/move';
import { withCount } from '@flint/files/progress';
import { diskAt } from '@flint/files/real-disk';
import { isDamage } from '@flint/files/sqlite/faults';
import type { Journal } from '@flint/store/journal/journal';
import type { NewOperation, Operation, StoredWrite, Write } from '@flint/store/journal/model';
import { type NoteFile, readNoteFile } from '@flint/vault/note-files';
import { Places } from '../places.ts';
import { findByIdentity, identityOf } from './identity.ts';
import { mergeNote } from './merge.ts';
import { NoteInUse, Retries, refuseMidSave } from './mid-save.ts';
import { NoteWriter } from './note-writer.ts';
import { missingFolder, removeEmptyFolders } from './whole-file.ts';

/** A plan from the newest bytes is best. Only a program that appends faster than we plan is written around. */
const TRIES_BEFORE_CARRYING = 3;

export interface PlannedWrite extends Write {
  /** For an edit after the first write, whose note has changed since. Without it the edit is merged in. */
  replan?: (note: NoteFile) => Buffer;
}

export interface Committed {
  id: number;
  made: Write[];
  /** The writes after the first that could not be made, each with the reason. */
  failed: { write: Write; reason: string }[];
  /** False when a note is left for recovery to mend. */
  isWhole: boolean;
}

export interface Writing {
  root: string;
  journal: Journal;
  retries: Retries;
}

/** An operation that is ready for the journal. */
export interface Prepared extends NewOperation {
  writing: Writing;
  writes: PlannedWrite[];
}

type Pending = PlannedWrite & StoredWrite;

/** Journals an operation and makes it. Throws `NoteInUse`, with nothing changed, when it must be planned again. */
export async function commit(writing: Writing, operation: NewOperation, planned: PlannedWrite[]): Promise<Committed> {
  const [outcome] = await commitAll(writing.journal, [prepare(writing, operation, planned)]);
  if (outcome?.status !== 'fulfilled') throw outcome?.reason;
  return outcome.value;
}

/** Throws for a note that may not be written. */
export function prepare(writing: Writing, operation: NewOperation, planned: PlannedWrite[]): Prepared {
  const { root } = writing;
  for (const { kind, path, oldPath = path } of planned)
    if (kind === 'edit') accessSync(join(root, oldPath), constants.W_OK);
  const writes = planned.map((write) => ({ ...write, facts: { ...factsOf(root, write), ...write.facts } }));
  return { ...operation, writing, writes };
}

/** As `commit`, for operations that touch different files. They share their flushes, and each succeeds or fails alone. */
export async function commitAll(journal: Journal, operations: Prepared[]): Promise<PromiseSettledResult<Committed>[]> {
  const begun = journal.begin(operations).map(({ id, at, writes }, index) => {
    const { writing } = operations[index] as Prepared;
    return { id, writes, writing, writer: new NoteWriter(writing.root, journal, at) };
  });
  const firsts = await Promise.allSettled(begun.map((each) => makeFirst(each.writing, each.writer, each)));
  journal.markMade(begun.flatMap(({ writes: [first, second] }) => (first?.isMade && second ? first.id : [])));
  const outcomes = await Promise.allSettled(
    begun.map(async ({ writing, writer, ...operation }, index) => {
      const first = firsts[index];
      if (first?.status === 'rejected') throw first.reason;
      return makeRest(writing, writer, operation, (write) => makeOrMend(writer, write, writing.retries));
    }),
  );
  journal.finish(outcomes.flatMap((each) => (each.status === 'fulfilled' && each.value.isWhole ? each.value.id : [])));
  return outcomes;
}

async function makeFirst(
  writing: Writing,
  writer: NoteWriter,
  { id, writes: [first] }: { id: number; writes: Pending[] },
): Promise<void> {
  if (!first) return;
  try {
    first.isMade = await makeOrMend(writer, first, writing.retries);
  } catch (error) {
    // A note that is not whole keeps its operation, for the next command to see to.
    if (!(error instanceof Unmended)) drop(writing, id, first);
    throw error;
  }
  if (first.isMade) return;
  drop(writing, id, first);
  throw new NoteInUse(first.oldPath ?? first.path);
}

/** Ends an operation whose process died. Undefined when it had changed nothing. */
export async function resume(writing: Writing, { id, at }: Operation): Promise<Committed | undefined> {
  const { root, journal } = writing;
  const writer = new NoteWriter(root, journal, at);
  const writes = journal.writesOf(id).map((write) => followed(root, write));
  const [first] = writes;
  if (first && !first.isMade) {
    first.isMade = await writer.mend(first);
    if (!first.isMade) return drop(writing, id, first);
    journal.markMade([first.id]);
  }
  const committed = await makeRest(writing, writer, { id, writes }, (write) => writer.mend(write));
  if (committed.isWhole) journal.finish([id]);
  return committed;
}

/** A note that was being edited may have been moved since, with our half-made edit in it. */
function followed(root: string, write: StoredWrite): StoredWrite {
  if (write.isMade || write.kind !== 'edit' || entryAt(join(root, write.path))) return write;
  const path = findByIdentity(new Places(root), write.path, write.facts?.identity);
  return path === undefined || path === write.oldPath ? write : { ...write, path };
}

/** A write failed midway, and so did putting the note right. */
class Unmended extends FlintError {
  constructor(path: string, cause: unknown) {
    super(
      `Writing ${path} failed: ${messageOf(cause)}`,
      'See to that. The journal has the note, and the next `flint note` command makes it whole.',
      { cause },
    );
  }
}

async function makeOrMend(writer: NoteWriter, write: StoredWrite, retries: Retries): Promise<boolean> {
  try {
    return await writer.make(write, retries.count >= TRIES_BEFORE_CARRYING);
  } catch (error) {
    const isMade = await writer.mend(write).catch(() => {
      throw new Unmended(write.path, error);
    });
    if (!isMade || error instanceof FlintError) throw error;
    return true;
  }
}

async function makeRest(
  writing: Writing,
  writer: NoteWriter,
  { id, writes }: { id: number; writes: Pending[] },
  tryFirst: (write: Pending) => Promise<boolean>,
): Promise<Committed> {
  const { journal } = writing;
  const committed: Committed = { id, made: [], failed: [], isWhole: true };
  for (const write of withCount('Writing notes:', writes)) {
    try {
      if (write.isMade || (await tryFirst(write)) || (await makeAnew(writing, writer, write))) {
        // The last is marked as the operation is finished.
        if (!write.isMade && (write !== writes.at(-1) || !committed.isWhole)) journal.markMade([write.id]);
        committed.made.push(write);
      } else journal.dropWrite(write.id);
    } catch (error) {
      if (isDamage(error) && !(error instanceof FlintError)) throw error;
      if (error instanceof Unmended) committed.isWhole = false;
      else journal.dropWrite(write.id);
      committed.failed.push({ write, reason: messageOf(error) });
    }
  }
  return committed;
}

/** Plans a write again from what is there now. False when it is no longer needed. */
function makeAnew({ root, journal }: Writing, writer: NoteWriter, write: Pending): Promise<boolean> {
  const { kind, path, before, after } = write;
  const retries = new Retries();
  return retries.run(async () => {
    if (kind !== 'edit') {
      if (await makeOrMend(writer, write, retries)) return true;
      throw new FlintError(`${path} has been written by another program.`, 'Make this change by hand.');
    }
    if (!entryAt(join(root, path))) throw new NoteInUse(path, 'has been moved or deleted');
    const note = readNoteFile(diskAt(root), path);
    await refuseMidSave(root, [path], retries);
    const wanted = write.replan ? write.replan(note) : mergeNote(before, after, note.bytes);
    if (!wanted || wanted.equals(note.bytes)) {
      if (!readNoteFile(diskAt(root), path).bytes.equals(note.bytes)) throw new NoteInUse(path);
      if (wanted) return false;
      throw new FlintError(`${path} has been edited in the same place.`, 'Make this change by hand.');
    }
    Object.assign(write, { before: note.bytes, after: wanted });
    journal.replan(write);
    if (await makeOrMend(writer, write, retries)) return true;
    throw new NoteInUse(path);
  });
}

function drop({ root, journal }: Writing, operation: number, first: Write): undefined {
  removeEmptyFolders(root, first.path, first.facts?.newFolder);
  journal.drop(operation);
}

function factsOf(root: string, { kind, path, oldPath = path }: Write): Write['facts'] {
  const file = join(root, oldPath);
  const newFolder = kind === 'create' || kind === 'move' ? missingFolder(root, path) : undefined;
  return kind === 'create' ? { newFolder } : { newFolder, identity: identityOf(file), mode: entryAt(file)?.mode };
}
