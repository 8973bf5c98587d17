// The thread in which the daemon has slow actions done.
import { parentPort } from 'node:worker_threads';
import { doStep } from '@flint/edits/actions/do-step';
import type { StepQuestions, StepResult } from '@flint/edits/actions/step';
import { gathered } from '@flint/platform/gathered';
import { followTimeZone } from '@flint/platform/time-zone';
import type { FromThread, ToThread } from './action-thread.ts';

const unanswered = new Map<number, (answer: never) => void>();
let lastQuestion = 0;
const send = (message: FromThread): void => parentPort?.postMessage(message);
const sendResult = gathered((results: { id: number; result: StepResult }[]) => [send({ results })]);

function questionsFor(id: number): StepQuestions {
  const asking = (ask: keyof StepQuestions) => () =>
    new Promise<never>((resolve) => {
      unanswered.set(++lastQuestion, resolve);
      send({ id, question: lastQuestion, ask });
    });
  return { locate: asking('locate'), askRuntime: asking('askRuntime') };
}

parentPort?.on('message', (message: ToThread) => {
  // This ends the thread alone. Unlike `terminate`, it leaves a code cache for the next thread.
  if (message === 'end') process.exit();
  if ('steps' in message) {
    followTimeZone();
    for (const { id, step } of message.steps)
      void doStep(step, questionsFor(id)).then((result) => sendResult({ id, result }));
  } else {
    unanswered.get(message.question)?.(message.answer as never);
    unanswered.delete(message.question);
  }
});
