import { FlintError } from '@flint/files/error';
import type { Operation } from '@flint/store/journal/model';
import type { JournalReader } from '@flint/store/journal/reader';
import { Places } from '../places.ts';
import type { Session } from '../session.ts';
import { commit } from '../write/commit.ts';
import { diffsOf, type NoteDiff } from '../write/diff.ts';
import { refuseStale } from '../write/mid-save.ts';
import { withNotes } from '../write/recover.ts';
import { removeEmptyFolders } from '../write/whole-file.ts';
import { operationsOfRun, type PastOperation, pastOf } from './history.ts';
import { type LeftAlone, planUndo } from './plan-undo.ts';

const SEE_LIST = '`flint undo --list` shows what the journal holds.';

/** With neither `id` nor `run`, the latest operation that is no undo and has not been undone. */
export interface UndoRequest {
  id?: number;
  run?: number;
  dryRun?: boolean;
}

export interface UndoResult {
  /** The undo's own number in the journal; null for a dry run, or when nothing could be taken back. */
  id: number | null;
  undone: PastOperation[];
  changes: NoteDiff[];
  leftAlone: LeftAlone[];
  /** When nothing could be taken back: the operation before, which can be named instead. */
  previous: number | null;
}

/** Takes operations back, as one new operation. It runs no operation hooks, which would amend or block the way back. */
export function undo(session: Pick<Session, 'root' | 'origin' | 'tell'>, request: UndoRequest): Promise<UndoResult> {
  const { root, origin } = session;
  const warn = (text: string): void => session.tell({ level: 'warn', text });
  return withNotes(root, warn, async (writing) => {
    const { journal } = writing;
    const chosen = choose(root, journal, request);
    const { undone, writes, leftAlone, read, reversed } = planUndo(new Places(root), journal, chosen);
    await refuseStale(root, read, writing.retries);
    const report = (id: number | null, changes: NoteDiff[]): UndoResult => ({
      id,
      undone: undone.map((operation) => pastOf(journal, { ...operation, undoneBy: id ?? undefined })),
      changes,
      leftAlone,
      previous: undone.length > 0 ? null : (latestToUndo(journal, chosen.at(-1)?.id)?.id ?? null),
    });
    if (request.dryRun || undone.length === 0) return report(null, diffsOf(writes));

    const undoes = undone.map(({ id }) => id);
    const { id, made, failed } = await commit(writing, { name: 'undo', origin, undoes }, writes);
    for (const { path, facts } of reversed) removeEmptyFolders(root, path, facts?.newFolder);
    for (const { write, reason } of failed)
      leftAlone.push({ path: write.path, reason: `could not be written: ${reason}` });
    return report(id, diffsOf(made));
  });
}

function choose(root: string, journal: JournalReader, { id, run }: UndoRequest): Operation[] {
  if (run !== undefined) {
    const all = operationsOfRun(root, journal, run);
    const open = all.filter(({ undoneBy }) => undoneBy === undefined);
    if (open.length > 0) return open;
    throw new FlintError(
      `Run ${run} ${all.length > 0 ? 'has been undone already' : 'has no operation in the journal'}.`,
      SEE_LIST,
    );
  }
  const operation = id === undefined ? latestToUndo(journal) : journal.operation(id);
  if (!operation)
    throw new FlintError(id === undefined ? 'There is nothing to undo.' : `There is no operation ${id}.`, SEE_LIST);
  if (operation.undoneBy === undefined) return [operation];
  throw new FlintError(
    `Operation ${id} has been undone already.`,
    `\`flint undo ${operation.undoneBy}\` makes it again.`,
  );
}

function latestToUndo(journal: JournalReader, below: number = Number.POSITIVE_INFINITY): Operation | undefined {
  for (const operation of journal.newestFirst())
    if (operation.id < below && operation.name !== 'undo' && operation.undoneBy === undefined) return operation;
  return undefined;
}
