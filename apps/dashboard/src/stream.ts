import { call, FlintError, type Input } from '@flint/api';
import type { Context } from 'hono';
import { streamSSE } from 'hono/streaming';
import { Refusal } from './refusal.ts';
import type { Env } from './request.ts';

const MOST_STREAMS = 32;
const HEARTBEAT_MS = 15_000;
const LONGEST_STALL_MS = 30_000;

let openStreams = 0;

/**
 * Server-sent events, read from the history no faster than the client takes them. A client that takes nothing for a while
 * is cut off, and loses nothing: it comes back with its last id.
 */
export async function streamEvents(c: Context<Env>, filter: Input<'events.follow'>): Promise<Response> {
  const closed = new AbortController();
  // With a limit of 0, a stream that names no `after` begins at the present.
  const input = { ...filter, after: lastIdOf(c) ?? filter.after, limit: 0 };
  const { after, batches } = await call('events.followInBatches', input, { root: c.var.root, signal: closed.signal });
  if (openStreams >= MOST_STREAMS) {
    throw new Refusal(503, `${MOST_STREAMS} streams are open, which is the limit.`, 'Close one, then try again.');
  }
  const { outgoing } = c.env;
  openStreams++;
  const release = (): void => {
    openStreams--;
    closed.abort();
  };
  if (outgoing.closed) release();
  else outgoing.once('close', release);

  return streamSSE(c, async (stream) => {
    const send = async (text: string): Promise<void> => {
      const stall = setTimeout(() => outgoing.destroy(), LONGEST_STALL_MS);
      await stream.write(text);
      clearTimeout(stall);
    };
    const heartbeat = setInterval(() => void send(': heartbeat\n\n'), HEARTBEAT_MS);
    closed.signal.addEventListener('abort', () => clearInterval(heartbeat));
    try {
      // An id alone is no message, but a client that is cut off before the first event can resume from it.
      await send(`id: ${after}\n\n`);
      for await (const events of batches) {
        for (const event of events) await send(`id: ${event.seq}\ndata: ${JSON.stringify(event)}\n\n`);
        if (events.length === 0) await send(': changed\n\n');
      }
    } finally {
      clearInterval(heartbeat);
    }
  });
}

function lastIdOf(c: Context): number | undefined {
  const id = c.req.header('Last-Event-ID');
  if (!id) return undefined;
  if (/^\d{1,15}$/.test(id)) return Number(id);
  throw new FlintError(
    'Last-Event-ID is not the id of a message.',
    "Send the last `id:` line's number, the event's seq.",
  );
}
