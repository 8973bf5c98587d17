// Lets the operations that wait for the notes lock in this thread share one hold of it.
import { isDamage } from '@flint/files/sqlite/faults';
import type { Journal } from '@flint/store/journal/journal';
import type { Places } from '../places.ts';
import type { Writing } from './commit.ts';
import { Group } from './group.ts';
import { NoteInUse, Retries } from './mid-save.ts';
import { withWholeNotes } from './recover.ts';

/** Other writers wait for about twice as long. */
const LONGEST_PLANNING_MS = 100;

interface GroupOptions {
  root: string;
  /** Only operations that give the same one go together. Any one's `newPlaces` must do for all of them. */
  kind: string;
  newPlaces(): Places;
  warn(text: string): void;
}

type Work<T> = (writing: Writing, places: Places, group: Group) => Promise<T>;

interface Turn {
  options: GroupOptions;
  work: Work<unknown>;
  retries: Retries;
  settle(outcome: Promise<unknown>): void;
}

const queues = new Map<string, Turn[]>();

/** As `withNotes`, for work that writes only by joining the group, and only once. */
export function withNotesInGroup<T>(options: GroupOptions, work: Work<T>): Promise<T> {
  const retries = new Retries();
  const key = `${options.root}\0${options.kind}`;
  const enqueue = (settle: Turn['settle']): void => {
    const queue = queues.get(key) ?? [];
    queue.push({ options, work, retries, settle });
    if (!queues.has(key)) void serve(key, queue);
  };
  return retries.run(() => new Promise<T>((resolve) => enqueue(resolve as Turn['settle'])));
}

async function serve(key: string, queue: Turn[]): Promise<void> {
  queues.set(key, queue);
  for (let first = queue[0]; first; first = queue[0]) {
    const { root, warn, newPlaces } = first.options;
    let outcomes: Promise<unknown>[] = [];
    try {
      await withWholeNotes(root, warn, (journal) => {
        outcomes = [];
        return writeGroup(journal, newPlaces(), [...queue], outcomes);
      });
      for (const outcome of outcomes) queue.shift()?.settle(outcome);
    } catch (error) {
      for (const turn of queue.splice(0, Math.max(outcomes.length, 1))) turn.settle(Promise.reject(error));
    }
  }
  queues.delete(key);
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
