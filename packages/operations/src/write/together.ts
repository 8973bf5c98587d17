// Lets the operations that wait for the notes lock in this thread share one hold of it.
import { isDamage } from '@flint/store/database';
import type { Journal } from '@flint/store/journal/journal';
import type { Places } from '../places.ts';
import type { Writing } from './commit.ts';
import { Group } from './group.ts';
import { NoteInUse, Retries } from './mid-save.ts';
import { withWholeNotes } from './recover.ts';

/** Other writers wait for about twice as long. */
const LONGEST_PLANNING_MS = 100;

export interface Company {
  root: string;
  /** Only operations that give the same one go together. Any one's `newPlaces` must do for all of them. */
  kind: string;
  newPlaces(): Places;
  warn(text: string): void;
}

type Work<T> = (writing: Writing, places: Places, group: Group) => Promise<T>;

interface Turn {
  company: Company;
  work: Work<unknown>;
  retries: Retries;
  settle(outcome: Promise<unknown>): void;
}

const lines = new Map<string, Turn[]>();

/** As `withNotes`, for work that writes only by joining the group, and only once. */
export function withNotesTogether<T>(company: Company, work: Work<T>): Promise<T> {
  const retries = new Retries();
  const key = `${company.root}\0${company.kind}`;
  const getInLine = (settle: Turn['settle']): void => {
    const line = lines.get(key) ?? [];
    line.push({ company, work, retries, settle });
    if (!lines.has(key)) void serve(key, line);
  };
  return retries.run(() => new Promise<T>((resolve) => getInLine(resolve as Turn['settle'])));
}

async function serve(key: string, line: Turn[]): Promise<void> {
  lines.set(key, line);
  for (let first = line[0]; first; first = line[0]) {
    const { root, warn, newPlaces } = first.company;
    let outcomes: Promise<unknown>[] = [];
    try {
      await withWholeNotes(root, warn, (journal) => {
        outcomes = [];
        return writeGroup(journal, newPlaces(), [...line], outcomes);
      });
      for (const outcome of outcomes) line.shift()?.settle(outcome);
    } catch (error) {
      for (const turn of line.splice(0, Math.max(outcomes.length, 1))) turn.settle(Promise.reject(error));
    }
  }
  lines.delete(key);
}

/** Takes turns in their order, up to the first that overlaps an earlier one. Each adds its outcome. */
async function writeGroup(
  journal: Journal,
  places: Places,
  turns: Turn[],
  outcomes: Promise<unknown>[],
): Promise<void> {
  const group = new Group();
  let plannedFrom: number | undefined;
  for (const { work, retries } of turns) {
    const joined = new Promise<void>((resolve) => {
      group.onJoin = resolve;
    });
    const outcome = work({ root: places.root, journal, retries }, places, group);
    try {
      await Promise.race([joined, outcome]);
    } catch (error) {
      if (isDamage(error)) throw error;
      // Not only after an overlap: what refused it, such as a taken name, may be about to change.
      if (!group.isEmpty && !(error instanceof NoteInUse)) break;
    }
    outcomes.push(outcome);
    // Not from the start, as the first may have had to wait for the index.
    plannedFrom ??= performance.now();
    if (group.isFull || performance.now() - plannedFrom > LONGEST_PLANNING_MS) break;
  }
  await group.commit(journal);
}
