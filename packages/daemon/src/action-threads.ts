import { statSync } from 'node:fs';
import { join } from 'node:path';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import type { IndexState } from '@flint/edits/search/indexed-vault';
import { doStep } from '@flint/edits/steps/do-step';
import type { FromThread, Step, StepResult, ToThread } from '@flint/edits/steps/step';
import { messageOf } from '@flint/files/error';
import { distPath } from '@flint/files/locations';
import { OS } from '@flint/files/os';
import { editsOwnNote, movesNotes } from '@flint/hooks/actions/traits';
import { gathered } from '@flint/platform/gathered';

/** A note of this size is parsed in about 20 ms. */
const LARGEST_SHORT_BYTES = 32 * 1024;
/** A thread takes a fifth as much memory as the rest of the daemon. */
const IDLE_THREAD_LASTS_MS = 30_000;
/** On Windows libsql can crash the process as a thread's connections are freed. */
const MAY_END_THREADS = OS !== 'windows';
/** More short edits at once than these are worth a thread. */
const FEW_STEPS = 8;

export interface StepRequest {
  step: Step;
  /** The date of the last thing that the step follows from. */
  causedAt: number;
  /** With every change before this date. */
  indexState(since: number): Promise<IndexState | undefined>;
}

/** A thread that does actions, many at once. It starts when there is one to do. */
class ActionThread {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, StepRequest & { resolve(result: StepResult): void }>();
  private lastId = 0;
  private idleTimer: NodeJS.Timeout | undefined;

  readonly do = gathered((requests: StepRequest[]) => {
    clearTimeout(this.idleTimer);
    const firstId = this.lastId + 1;
    this.worker ??= this.start();
    this.worker.postMessage({ steps: requests.map(({ step }, at) => ({ id: firstId + at, step })) } satisfies ToThread);
    return requests.map(
      (request) => new Promise<StepResult>((resolve) => this.waiting.set(++this.lastId, { ...request, resolve })),
    );
  });

  /** Steps share an answer, so it must do for the one with the latest cause. */
  private async indexState(): Promise<IndexState | undefined> {
    const [latest] = [...this.waiting.values()].sort((a, b) => b.causedAt - a.causedAt);
    return latest?.indexState(latest.causedAt);
  }

  private start(): Worker {
    // Only a thread that shares the environment can follow a change of time zone.
    const worker = new Worker(distPath('actions.cjs'), {
      env: SHARE_ENV,
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    });
    let cause = 'it gave no reason';
    worker.on('message', async (message: FromThread) => {
      if ('results' in message) for (const { id, result } of message.results) this.end(id, result);
      else worker.postMessage({ id: message.id, state: await this.indexState() } satisfies ToThread);
    });
    worker.on('error', (error) => {
      cause = messageOf(error);
    });
    worker.on('exit', () => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      const summary = `The thread that does actions ended: ${cause}. Retry the run, which repeats no edit.`;
      for (const id of this.waiting.keys()) this.end(id, { outcome: 'failed', summary, warnings: [] });
    });
    worker.unref();
    return worker;
  }

  private end(id: number, result: StepResult): void {
    this.waiting.get(id)?.resolve(result);
    this.waiting.delete(id);
    if (this.waiting.size > 0 || !MAY_END_THREADS) return;
    this.idleTimer = setTimeout(() => {
      this.worker?.postMessage('end' satisfies ToThread);
      this.worker = undefined;
    }, IDLE_THREAD_LASTS_MS).unref();
  }
}

/** A move may read the whole vault without a pause, so moves have a thread to themselves. */
const threads = { moves: new ActionThread(), others: new ActionThread() };

let ownSteps = 0;

/** An edit of the event's own note is too short to be worth a thread. Any other action may hold up the daemon's. */
export const carryOutStep: (request: StepRequest) => Promise<StepResult> = gathered((requests: StepRequest[]) => {
  const areFew = ownSteps + requests.length <= FEW_STEPS;
  return requests.map((request) =>
    areFew && isShort(request.step)
      ? doHere(request)
      : threads[movesNotes(request.step.action) ? 'moves' : 'others'].do(request),
  );
});

async function doHere({ step, causedAt, indexState }: StepRequest): Promise<StepResult> {
  ownSteps++;
  const result = await doStep(step, () => indexState(causedAt));
  ownSteps--;
  return result;
}

function isShort({ root, action, file }: Step): boolean {
  const maySearch = movesNotes(action) || action.kind === 'apply_template' || /link/.test(JSON.stringify(action.keys));
  if (maySearch || !editsOwnNote(action) || !file) return false;
  try {
    return statSync(join(root, file.path)).size <= LARGEST_SHORT_BYTES;
  } catch {
    // The step finds out what is wrong with it.
    return true;
  }
}
