import { createServer } from 'node:net';
import { toFailure } from '@flint/files/error';
import { controlChannel } from '@flint/platform/control-channel';
import { type ControlRequest, type ControlResponse, SOCKET } from './protocol.ts';

const LONGEST_REQUEST = 4096;

/** Listens in the current folder. The caller holds the instance lock, so a socket that is there is stale. */
export async function serve(answer: (request: ControlRequest, signal: AbortSignal) => Promise<unknown>): Promise<void> {
  const server = createServer((socket) => {
    const hungUp = new AbortController();
    let received = '';
    const reply = async (): Promise<ControlResponse> => ({ answer: await answer(JSON.parse(received), hungUp.signal) });
    socket
      .setEncoding('utf8')
      .on('error', () => {})
      .on('close', () => hungUp.abort())
      .on('data', (text: string) => {
        const wasComplete = received.includes('\n');
        received += text;
        if (wasComplete || received.length > LONGEST_REQUEST) socket.destroy();
        else if (received.includes('\n')) {
          void reply()
            .catch((error: unknown): ControlResponse => ({ failure: toFailure(error) }))
            .then((response) => socket.end(`${JSON.stringify(response)}\n`));
        }
      });
  });
  await controlChannel.listen(server, SOCKET);
}
