import { FlintError } from '@flint/files/error';
import type { Clock } from './world.ts';

export const LONGEST_WAIT_MS = 5000;
const PAUSE_MS = 20;
/** A plan from the newest bytes is best, so only a program that appends faster than we plan is written around. */
const STALE_TRIES_BEFORE_ALLOWING_APPENDS = 3;

/**
 * Why nothing was written, where a later try may do better. `stale`: the file is no longer as the plan read it.
 * `busy`: another program is in the middle of saving it.
 */
export interface Obstacle {
  is: 'stale' | 'busy';
  path: string;
  /** Completes "The note …". */
  reason: string;
}

/** How the tries at one piece of work have gone so far. */
export interface Tries {
  failed: number;
  /** Since the first try failed. */
  waitedMs: number;
  isLast: boolean;
  /** Whether lines that were appended to a note since the plan are kept after the edit, and leave the plan fresh. */
  allowsAppends: boolean;
}

export function stale(path: string, reason = 'keeps being changed by another program'): Obstacle {
  return { is: 'stale', path, reason };
}

export function isObstacle(outcome: unknown): outcome is Obstacle {
  const is = (outcome as Partial<Obstacle> | undefined)?.is;
  return is === 'stale' || is === 'busy';
}

/** The one retry of the writing side. It tries again while `attempt` gives an obstacle, for five seconds at most. */
export async function retry<T>(clock: Clock, attempt: (tries: Tries) => Promise<T | Obstacle>): Promise<T | Obstacle> {
  let since: number | undefined;
  for (let [failed, staleTries] = [0, 0]; ; ) {
    const waitedMs = since === undefined ? 0 : clock.monotonic() - since;
    const isLast = waitedMs > LONGEST_WAIT_MS;
    const allowsAppends = staleTries >= STALE_TRIES_BEFORE_ALLOWING_APPENDS;
    const outcome = await attempt({ failed, waitedMs, isLast, allowsAppends });
    if (isLast || !isObstacle(outcome)) return outcome;
    since ??= clock.monotonic();
    failed++;
    if (outcome.is === 'stale') staleTries++;
    // Most often one finished save, or an edit of our own, was in the way.
    if (failed === 1 && staleTries === 1) continue;
    // The pause varies, or each try could meet the same step of a program that writes at a steady pace.
    await clock.sleep(PAUSE_MS * Math.min(failed, 5) * (0.5 + clock.random()));
  }
}

/** The error for an obstacle that outlasted the retry. */
export function errorOf({ path, reason }: Obstacle): FlintError {
  return new FlintError(`${path} ${reason}, so it is left as it is.`, 'Let that program finish, then try again.', {
    code: 'busy',
  });
}
