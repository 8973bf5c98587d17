import type { Socket } from 'node:net';
import { errorCode, FlintError, isMissing } from '@flint/files/error';
import { controlChannel } from '@flint/platform/control-channel';
import { stateFolder } from '@flint/store/state-folder';
import { type Answers, type ControlRequest, type ControlResponse, SOCKET } from './protocol.ts';

const NOBODY_THERE = ['ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ENOTSOCK', 'EOF'];

/** How long to wait for an answer, and what to throw when none has come. */
export interface Patience {
  ms: number;
  failure: FlintError;
}

export function briefly(root: string, ms = 10_000): Patience {
  const fix =
    'It may still be starting, or it may be frozen. See `flint runtime logs`, or run `flint runtime restart`.';
  return { ms, failure: new FlintError(`The runtime of ${root} does not answer.`, fix, { code: 'busy' }) };
}

/** Sends a request to a Flint's runtime. Undefined when none is running, or it ended before it answered. */
export function ask<R extends ControlRequest>(
  root: string,
  request: R,
  patience?: Patience,
): Promise<Answers[R['op']] | undefined> {
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void =>
      isMissing(error) || NOBODY_THERE.includes(errorCode(error) ?? '') ? resolve(undefined) : reject(error);
    let socket: Socket | undefined;
    try {
      socket = controlChannel.connect(stateFolder(root), SOCKET);
    } catch (error) {
      return fail(error);
    }
    if (!socket) return resolve(undefined);
    const timer = patience && setTimeout(() => socket.destroy(patience.failure), Math.min(patience.ms, 2 ** 31 - 1));
    let received = '';
    socket
      .setEncoding('utf8')
      .on('data', (text: string) => {
        received += text;
        // A busy runtime would get round to closing only some time later.
        if (received.endsWith('\n')) socket.destroy();
      })
      .on('error', fail)
      .on('close', () => {
        clearTimeout(timer);
        const response: ControlResponse = received.endsWith('\n') ? JSON.parse(received) : { answer: undefined };
        if ('failure' in response) reject(new FlintError(response.failure.message, response.failure.fix));
        else resolve(response.answer as Answers[R['op']] | undefined);
      })
      .write(`${JSON.stringify(request)}\n`);
  });
}
