// The thread in which the runtime has actions done.
import { parentPort } from 'node:worker_threads';
import { gathered } from '@flint/platform/gathered';
import type { IndexState } from '../search/indexed-vault.ts';
import { doStep } from './do-step.ts';
import type { FromThread, StepResult, ToThread } from './step.ts';

const asking = new Map<number, (state: IndexState | undefined) => void>();
let lastQuestion = 0;
const send = (message: FromThread): void => parentPort?.postMessage(message);
const sendResult = gathered((results: { id: number; result: StepResult }[]) => [send({ results })]);

function askRuntime(): Promise<IndexState | undefined> {
  const id = ++lastQuestion;
  send({ id, wantsIndex: true });
  return new Promise((resolve) => asking.set(id, resolve));
}

parentPort?.on('message', (message: ToThread) => {
  // It ends the thread alone, and unlike a `terminate` it leaves a code cache for the next.
  if (message === 'end') process.exit();
  if ('steps' in message) {
    for (const { id, step } of message.steps)
      void doStep(step, askRuntime).then((result) => sendResult({ id, result }));
  } else {
    asking.get(message.id)?.(message.state);
    asking.delete(message.id);
  }
});
