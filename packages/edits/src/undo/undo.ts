import { FlintError } from '@flint/files/error';
import { TEST_COPIES } from '@flint/files/locations';
import type { Operation } from '@flint/store/journal/model';
import type { JournalReader } from '@flint/store/journal/reader';
import { write } from '../commit/queue.ts';
import { diffsOf, type NoteDiff } from '../plan/diff.ts';
import type { Writer } from '../session.ts';
import { operationsOfRun, type PastOperation, pastOf } from './history.ts';
import { type LeftAlone, planUndo } from './plan-undo.ts';

const SEE_LIST = '`flint undo --list` shows what the journal holds.';
/** The notes of a package or a reference are only a part of it, and its own commands take it back whole. */
const ONLY_BY_ID = ['undo', 'package', 'reference', 'connection'];

/** With neither `id` nor `run`, the latest operation on a note that has not been undone. */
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
export async function undo(writer: Writer, request: UndoRequest): Promise<UndoResult> {
  let planned: UndoResult = { id: null, undone: [], changes: [], leftAlone: [], previous: null };
  const { id, writes, failed } = await write(writer, async (places, journal) => {
    const chosen = choose(writer.root, journal, request);
    const { undone, writes, leftAlone, reversed } = await planUndo(places, journal, chosen);
    const isMade = !request.dryRun && undone.length > 0;
    planned = {
      id: null,
      undone: undone.map((operation) => pastOf(journal, operation)),
      changes: isMade ? [] : diffsOf(writes),
      leftAlone,
      previous: undone.length > 0 ? null : (latestToUndo(journal, chosen.at(-1)?.id)?.id ?? null),
    };
    return {
      name: 'undo',
      undoes: isMade ? undone.map((each) => each.id) : [],
      writes: isMade ? writes : [],
      reverses: reversed,
    };
  });
  if (id === undefined) return planned;
  const unwritten = failed.map(({ write: { path }, reason }) => ({ path, reason: `could not be written: ${reason}` }));
  return {
    ...planned,
    id,
    undone: planned.undone.map((each) => ({ ...each, undoneBy: id })),
    changes: diffsOf(writes),
    leftAlone: [...planned.leftAlone, ...unwritten],
  };
}

function choose(root: string, journal: JournalReader, { id, run }: UndoRequest): Operation[] {
  if (run !== undefined) {
    const all = operationsOfRun(root, journal, run);
    const open = all.filter(({ undoneBy }) => undoneBy === undefined);
    if (open.length > 0) return open;
    throw new FlintError(
      `Run ${run} ${all.length > 0 ? 'has been undone already' : 'has no operation in the journal'}.`,
      SEE_LIST,
      { code: all.length > 0 ? 'conflict' : 'not_found' },
    );
  }
  const operation = id === undefined ? latestToUndo(journal) : journal.operation(id);
  if (!operation)
    throw new FlintError(id === undefined ? 'There is nothing to undo.' : `There is no operation ${id}.`, SEE_LIST, {
      code: 'not_found',
    });
  if (operation.undoneBy === undefined) return [operation];
  throw new FlintError(
    `Operation ${id} has been undone already.`,
    `\`flint undo ${operation.undoneBy}\` makes it again.`,
    { code: 'conflict' },
  );
}

function latestToUndo(journal: JournalReader, below: number = Number.POSITIVE_INFINITY): Operation | undefined {
  const isOfTest = ({ id }: Operation): boolean =>
    journal.summariesOf(id)[0]?.path.startsWith(`${TEST_COPIES}/`) === true;
  for (const operation of journal.newestFirst())
    if (
      operation.id < below &&
      !ONLY_BY_ID.includes(operation.name) &&
      operation.undoneBy === undefined &&
      !isOfTest(operation)
    )
      return operation;
  return undefined;
}
