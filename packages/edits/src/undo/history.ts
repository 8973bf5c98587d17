import { FlintError } from '@flint/files/error';
import { withHistory } from '@flint/store/history';
import type { Operation, Origin } from '@flint/store/journal/model';
import { readJournal } from '@flint/store/journal/open';
import type { JournalReader } from '@flint/store/journal/reader';

/** An operation in the journal, as users see it. */
export interface PastOperation {
  id: number;
  /** ISO 8601. */
  time: string;
  /** As operation hooks know it, or `undo`. */
  operation: string;
  /** Where it left its note; null if it deleted it, or wrote nothing. */
  path: string | null;
  /** Where that note was before; null for a new one. */
  oldPath: string | null;
  /** Every file that it wrote, such as those whose links it updated. */
  paths: string[];
  origin: Origin;
  /** The undo that took it back. */
  undoneBy: number | null;
}

/** Newest first: all that the journal holds, or those of one run. */
export function listOperations(root: string, run?: number): PastOperation[] {
  const journal = readJournal(root);
  if (!journal) return [];
  return [...(run === undefined ? journal.newestFirst() : operationsOfRun(root, journal, run))].map((each) =>
    pastOf(journal, each),
  );
}

/** Newest first. A run's actions may have been spread over several attempts, which count as one. */
export function operationsOfRun(root: string, journal: JournalReader, run: number): Operation[] {
  const all = attemptsWith(root, run)
    .flatMap((attempt) => journal.ofRun(attempt))
    .sort((a, b) => b.id - a.id);
  return all.filter(({ origin }) => origin.event === all[0]?.origin.event);
}

function attemptsWith(root: string, run: number): number[] {
  try {
    return withHistory(root, ({ actions }) => actions.attemptsWith(run));
  } catch (error) {
    // A damaged history is no reason to refuse an undo.
    if (error instanceof FlintError) return [run];
    throw error;
  }
}

export function pastOf(journal: JournalReader, { id, at, name, origin, undoneBy }: Operation): PastOperation {
  const writes = journal.summariesOf(id);
  const [first] = writes;
  return {
    id,
    time: new Date(at).toISOString(),
    operation: name,
    path: !first || first.kind === 'delete' ? null : first.path,
    oldPath: !first || first.kind === 'create' ? null : (first.oldPath ?? first.path),
    paths: [...new Set(writes.map(({ path }) => path))],
    origin,
    undoneBy: undoneBy ?? null,
  };
}
