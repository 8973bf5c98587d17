// An operation counts once its first write is made. Before that it is dropped; after that it is taken to its end.
import type { Disk } from '@flint/files/disk';
import { FlintError, isMissing, messageOf } from '@flint/files/error';
import { withCount } from '@flint/files/progress';
import type { StoredWrite, Write } from '@flint/store/journal/model';
import { isJournalDamage } from '@flint/store/journal/open';
import { type NoteFile, readNoteFile } from '@flint/vault/note-files';
import type { Plan, PlannedWrite } from '../plan/plan.ts';
import { checkReads } from './check-reads.ts';
import { identityOf } from './identity.ts';
import { mergeNote } from './merge.ts';
import { findMidSave, isMovedAside } from './mid-save.ts';
import { errorOf, isObstacle, type Obstacle, retry, stale, type Tries } from './retry.ts';
import { follow, makeWrite, mendWrite } from './single-write.ts';
import { missingFolder, readIfThere, removeEmptyFolders } from './whole-file.ts';
import type { Writing } from './world.ts';

export interface Made {
  is: 'made';
  /** Its number in the journal. A plan that has nothing to write gets none. */
  id?: number;
  writes: Write[];
  /** The writes after the first that could not be made, each with the reason. */
  failed: { write: Write; reason: string }[];
  /** The files that were being saved throughout, and so could not be searched for links. */
  unchecked: Obstacle[];
}

/** `earlier`: an operation with the plan's key is in the journal. `refused`: nothing was written, and a retry is no use. */
export type Outcome = Made | Obstacle | { is: 'earlier' } | { is: 'refused'; error: unknown };

/** An operation that is in the journal. */
interface Begun {
  id: number;
  at: number;
  writes: (PlannedWrite & StoredWrite)[];
  /** Set when a write failed midway, and so did putting its note right. The operation is then left to recovery. */
  needsRecovery?: boolean;
}

/** Journals and makes plans of which none writes what another reads. They share their flushes, and each ends alone. */
export async function commit(writing: Writing, plans: { plan: Plan; tries: Tries }[]): Promise<Outcome[]> {
  const { disk, clock, journal } = writing;
  const outcomes: Outcome[] = [];
  for (const { plan, tries } of plans) outcomes.push(await check(writing, plan, tries).catch(refusal));
  const ready = plans.flatMap(({ plan, tries }, index) => {
    const outcome = outcomes[index];
    if (outcome?.is !== 'made' || (plan.writes.length === 0 && !plan.undoes?.length)) return [];
    const writes = plan.writes.map((write) => ({ ...write, facts: { ...factsOf(disk, write), ...write.facts } }));
    return { ...plan, writes, tries, index, outcome };
  });
  if (ready.length === 0) return outcomes;

  const begun: (Begun & (typeof ready)[number])[] = journal.begin(ready, clock.wall());
  await allSettled(
    begun.map(async (each) => {
      outcomes[each.index] = (await makeFirst(writing, each, each.tries).catch(refusal)) ?? each.outcome;
    }),
  );
  const counting = begun.filter(({ index }) => outcomes[index]?.is === 'made');
  journal.markMade(counting.flatMap(({ writes: [first, second] }) => (first && second ? first.id : [])));
  await allSettled(
    counting.map(async (each) => {
      const made = await makeRest(writing, each, (write) => makeOrMend(writing, each, write, each.tries));
      outcomes[each.index] = { ...each.outcome, ...made };
      for (const { path, facts } of each.reverses ?? []) removeEmptyFolders(disk, path, facts?.newFolder);
    }),
  );
  journal.finish(counting.flatMap(({ id, needsRecovery }) => (needsRecovery ? [] : id)));
  return outcomes;
}

/** Finishes or drops each operation that a killed writer left, and tells `warn` which. One query when there is none. */
export async function recover(writing: Writing, warn: (text: string) => void): Promise<void> {
  for (const { id, at, name } of writing.journal.unfinished()) {
    const writes = writing.journal.writesOf(id);
    const subject = `An interrupted ${name} of ${writes[0]?.path ?? 'a note'}`;
    try {
      const resumed = await resume(writing, { id, at, writes });
      warn(`${subject} ${resumed ? 'has now been finished' : 'was not made'}.`);
      for (const { write, reason } of resumed?.failed ?? []) warn(`It could not change ${write.path}: ${reason}`);
    } catch (error) {
      const cause = refusal(error).error;
      const fix = 'Make that note writable, or move it away, then try again.';
      throw new FlintError(`${subject} cannot be put right: ${messageOf(cause)}`, fix, { cause });
    }
  }
}

/** Undefined when the operation had changed nothing. */
async function resume(writing: Writing, operation: Begun): Promise<Pick<Made, 'failed'> | undefined> {
  const { journal } = writing;
  const mend = (write: StoredWrite): Promise<boolean> => mendWrite(writing, write, operation.at);
  const [first] = operation.writes;
  if (first && !first.isMade) {
    first.isMade = await mend(first);
    if (!first.isMade) return drop(writing, operation.id, first);
    journal.markMade([first.id]);
  }
  const made = await makeRest(writing, operation, mend);
  if (!operation.needsRecovery) journal.finish([operation.id]);
  return made;
}

/** The outcome for an error that is no damage to the journal. Damage ends the whole commit. */
export function refusal(error: unknown): { is: 'refused'; error: unknown } {
  if (isJournalDamage(error)) throw error;
  return { is: 'refused', error };
}

async function check(writing: Writing, { key, reads, writes }: Plan, tries: Tries): Promise<Outcome> {
  if (key !== undefined && writing.journal.hasKey(key)) return { is: 'earlier' };
  const checked = await checkReads(writing, reads, tries);
  if (isObstacle(checked)) return checked;
  for (const { kind, path, oldPath = path } of writes) {
    if (kind === 'edit' && !writing.disk.checkWritable(oldPath)) return stale(oldPath, 'has been moved or deleted');
    if ((kind === 'create' || kind === 'move') && isMovedAside(writing, path))
      return { is: 'busy', path, reason: 'is being saved' };
  }
  return { is: 'made', writes: [], failed: [], ...checked };
}

async function makeFirst(writing: Writing, operation: Begun, tries: Tries): Promise<Obstacle | undefined> {
  const [first] = operation.writes;
  if (!first) return undefined;
  try {
    first.isMade = await makeOrMend(writing, operation, first, tries);
    return first.isMade ? undefined : stale(first.oldPath ?? first.path);
  } finally {
    if (!first.isMade && !operation.needsRecovery) drop(writing, operation.id, first);
  }
}

async function makeRest(
  writing: Writing,
  operation: Begun,
  tryFirst: (write: StoredWrite) => Promise<boolean>,
): Promise<Pick<Made, 'id' | 'writes' | 'failed'>> {
  const { journal } = writing;
  const made: Pick<Made, 'id' | 'writes' | 'failed'> = { id: operation.id, writes: [], failed: [] };
  for (const write of withCount('Writing notes:', operation.writes)) {
    try {
      if (write.isMade || (await tryFirst(write)) || (await makeAnew(writing, operation, write))) {
        // Finishing the operation marks its last write.
        if (!write.isMade && (write !== operation.writes.at(-1) || operation.needsRecovery))
          journal.markMade([write.id]);
        made.writes.push(write);
      } else journal.dropWrite(write.id);
    } catch (error) {
      made.failed.push({ write, reason: messageOf(refusal(error).error) });
      if (!operation.needsRecovery) journal.dropWrite(write.id);
    }
  }
  return made;
}

/** Plans a later write again from what its file holds now. False when the write is no longer needed. */
async function makeAnew(writing: Writing, operation: Begun, write: Begun['writes'][number]): Promise<boolean> {
  const { disk, clock, journal } = writing;
  const { kind, before, after } = write;
  const byHand = (reason: string): FlintError =>
    new FlintError(`${write.path} ${reason}.`, 'Make this change by hand.', { code: 'conflict' });
  const outcome = await retry(clock, async (tries) => {
    if (kind !== 'edit') {
      if (await makeOrMend(writing, operation, write, tries)) return true;
      throw byHand('has been written by another program');
    }
    const { path } = follow(writing, write);
    let note: NoteFile;
    try {
      note = readNoteFile(disk, path);
    } catch (error) {
      if (isMissing(error)) return stale(path, 'has been moved or deleted');
      throw error;
    }
    const [busy] = await findMidSave(writing, [path], tries);
    if (busy) return busy;
    const wanted = write.replan ? write.replan(note) : mergeNote(before, after, note.bytes);
    if (!wanted || wanted.equals(note.bytes)) {
      if (!readIfThere(disk, path)?.equals(note.bytes)) return stale(path);
      if (wanted) return false;
      throw byHand('has been edited in the same place');
    }
    Object.assign(write, { before: note.bytes, after: wanted });
    journal.replan(write);
    return (await makeOrMend(writing, operation, write, tries)) || stale(path);
  });
  if (isObstacle(outcome)) throw errorOf(outcome);
  return outcome;
}

/** False when another program got in the way. Whatever happens, the note is left whole or `needsRecovery` is set. */
async function makeOrMend(writing: Writing, operation: Begun, write: StoredWrite, tries: Tries): Promise<boolean> {
  try {
    return await makeWrite(writing, write, operation.at, tries.allowsAppends);
  } catch (cause) {
    const isMade = await mendWrite(writing, write, operation.at).catch(() => {
      operation.needsRecovery = true;
      const fix = 'See to that. The journal has the note, and the next `flint note` command makes it whole.';
      throw new FlintError(`Writing ${write.path} failed: ${messageOf(cause)}`, fix, { cause });
    });
    if (!isMade || cause instanceof FlintError) throw cause;
    return true;
  }
}

function drop({ disk, journal }: Writing, operation: number, first: Write): undefined {
  removeEmptyFolders(disk, first.path, first.facts?.newFolder);
  journal.drop(operation);
}

function factsOf(disk: Disk, { kind, path, oldPath = path }: Write): Write['facts'] {
  const newFolder = kind === 'create' || kind === 'move' ? missingFolder(disk, path) : undefined;
  const stats = kind === 'create' ? undefined : disk.lstat(oldPath);
  return { newFolder, identity: identityOf(stats), mode: stats?.mode };
}

/** As `Promise.all`, but no write is still under way when it fails, since the lock is then given up. */
async function allSettled(writes: Promise<void>[]): Promise<void> {
  for (const each of await Promise.allSettled(writes)) if (each.status === 'rejected') throw each.reason;
}
