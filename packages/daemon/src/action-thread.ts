import { SHARE_ENV, Worker } from 'node:worker_threads';
import { doStep } from '@flint/edits/actions/do-step';
import type { Step, StepQuestions, StepResult } from '@flint/edits/actions/step';
import { messageOf } from '@flint/files/error';
import { distPath } from '@flint/files/locations';
import { OS } from '@flint/files/os';
import { diskAt } from '@flint/files/real-disk';
import { kindOf, targetsOf } from '@flint/hooks/actions/all';
import { gathered } from '@flint/platform/gathered';
import { followTimeZone } from '@flint/platform/time-zone';

/** A note of this size is parsed in about 20 ms. */
const LARGEST_SHORT_BYTES = 32 * 1024;
/** More steps at once than these would hold up the daemon, however short each is. */
const FEW_STEPS = 8;
/** The thread takes a fifth as much memory as the rest of the daemon. */
const IDLE_THREAD_LASTS_MS = 30_000;
/** On Windows libsql can crash the process as a thread's connections are freed. */
const MAY_END_THREAD = OS !== 'windows';

/** `id` pairs a step with its result, and `question` a question with its answer. */
export type ToThread = { steps: { id: number; step: Step }[] } | { question: number; answer: unknown } | 'end';
export type FromThread =
  { results: { id: number; result: StepResult }[] } | { id: number; question: number; ask: keyof StepQuestions };

interface Request {
  step: Step;
  questions: StepQuestions;
}

let worker: Worker | undefined;
let idleTimer: NodeJS.Timeout | undefined;
let lastId = 0;
let ownSteps = 0;
const inThread = new Map<number, Request & { resolve(result: StepResult): void }>();

/** A step that could hold up the daemon is done in a thread. A short one is done here, since starting the thread takes 60 ms. */
export const doStepSomewhere: (request: Request) => Promise<StepResult> = gathered((requests: Request[]) => {
  const areFew = ownSteps + requests.length <= FEW_STEPS;
  const steps: { id: number; step: Step }[] = [];
  const results = requests.map((request) => {
    if (areFew && isShort(request.step)) return doHere(request);
    const id = ++lastId;
    steps.push({ id, step: request.step });
    return new Promise<StepResult>((resolve) => inThread.set(id, { ...request, resolve }));
  });
  if (steps.length > 0) {
    clearTimeout(idleTimer);
    worker ??= startThread();
    worker.postMessage({ steps } satisfies ToThread);
  }
  return results;
});

function isShort({ root, action, file }: Step): boolean {
  if (kindOf(action).isSlow || targetsOf(action) !== undefined) return false;
  return !file || (diskAt(root).stat(file.path)?.size ?? 0) <= LARGEST_SHORT_BYTES;
}

async function doHere({ step, questions }: Request): Promise<StepResult> {
  followTimeZone();
  ownSteps++;
  const result = await doStep(step, questions);
  ownSteps--;
  return result;
}

function startThread(): Worker {
  // Only a thread that shares the environment can follow a change of time zone.
  const thread = new Worker(distPath('actions.cjs'), {
    env: SHARE_ENV,
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
  });
  let cause = 'it gave no reason';
  thread.on('message', async (message: FromThread) => {
    if ('results' in message) for (const { id, result } of message.results) end(id, result);
    else {
      const answer = await inThread.get(message.id)?.questions[message.ask]?.();
      thread.postMessage({ question: message.question, answer } satisfies ToThread);
    }
  });
  thread.on('error', (error) => {
    cause = messageOf(error);
  });
  thread.on('exit', () => {
    if (worker !== thread) return;
    worker = undefined;
    const summary = `The thread that does actions ended: ${cause}. Retry the run, which repeats no edit.`;
    for (const id of inThread.keys()) end(id, { outcome: 'failed', summary, warnings: [] });
  });
  thread.unref();
  return thread;
}

function end(id: number, result: StepResult): void {
  inThread.get(id)?.resolve(result);
  inThread.delete(id);
  if (inThread.size > 0 || !MAY_END_THREAD) return;
  idleTimer = setTimeout(() => {
    worker?.postMessage('end' satisfies ToThread);
    worker = undefined;
  }, IDLE_THREAD_LASTS_MS).unref();
}
