import { FlintError } from '@flint/files/error';
import type { Answers, ControlRequest } from './control/protocol.ts';
import type { Loop } from './loop.ts';

/** Answers a request that needs a running engine. */
export async function answerWith(
  loop: Loop,
  request: ControlRequest,
  signal: AbortSignal,
): Promise<Answers[ControlRequest['op']]> {
  const { engine, context } = loop;
  const log = (message: string): void => context.send({ do: 'log', level: 'info', message });
  const seeEverything = (): Promise<void> => loop.until(engine.seeEverything(), signal);
  try {
    switch (request.op) {
      case 'wake':
        engine.checkConfig();
        engine.lookAtQueue();
        return {};
      case 'wait':
        await seeEverything();
        engine.lookAtQueue();
        await loop.until(haveRunsEnded(loop, context.store.events.lastSeq()), signal);
        await loop.index.fill();
        return {};
      case 'index':
        return { state: await loop.index.state() };
      case 'pause':
        await seeEverything();
        engine.pause();
        log('Paused');
        return {};
      case 'resume': {
        const wasPaused = engine.isPaused;
        if (wasPaused) await seeEverything();
        const discarded = engine.resume(request.discard);
        log(`Resumed; ${discarded} run(s) discarded`);
        return { wasPaused, discarded };
      }
      default:
        throw new FlintError('This runtime is of another version of Flint.', 'Run `flint runtime restart`.');
    }
  } finally {
    loop.stepSoon();
  }
}

function haveRunsEnded({ engine, context }: Loop, upToSeq: number): () => boolean {
  return () => {
    if (!context.store.queue.hasPending(upToSeq)) return true;
    if (engine.runningCount > 0) return false;
    const unapproved = context.problems.get('unapproved');
    if (unapproved) throw new FlintError(unapproved.message, unapproved.fix);
    if (!engine.isPaused) return false;
    throw new FlintError('The runtime is paused, so its queued runs cannot end.', 'Run `flint runtime resume` first.');
  };
}
