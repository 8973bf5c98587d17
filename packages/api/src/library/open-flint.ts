import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { findRoot } from '@flint/workspace/root';
import { validateInput } from '@flint/workspace/validate';
import * as z from 'zod/mini';
import { type Caller, call, type Input, load, type OperationName, type Result, toFlintError } from '../index.ts';
import type { EventsInput, Flint, Notice, OpenOptions } from './published.ts';

const MOST_NOTICES = 1000;

const argumentsSchema = z.object({
  root: z.optional(z.string().check(z.minLength(1, 'should not be empty'))),
  options: z.strictObject({
    onNotice: z.optional(z.custom((given) => typeof given === 'function', 'should be a function')),
  }),
});

export async function openFlint(root?: string, options: OpenOptions = {}): Promise<Flint> {
  try {
    validateInput(argumentsSchema, { root, options }, 'openFlint');
    return await open(findRoot(root ?? process.env.FLINT_ROOT), options);
  } catch (error) {
    throw toFlintError(error);
  }
}

async function open(root: string, { onNotice }: OpenOptions): Promise<Flint> {
  // Loaded ahead, so that `events()` marks its place in the history before it returns.
  const follow = await load('events.follow');
  const closing = new AbortController();
  const underWay = new Set<Promise<unknown>>();
  const notices: Notice[] = [];

  const keep = (notice: Notice): void => {
    if (notices.push(notice) > MOST_NOTICES) notices.shift();
  };
  const tell = (notice: Notice): void => {
    try {
      (onNotice ?? keep)(notice);
    } catch {
      // A listener's mistake must not stop an edit halfway.
      keep(notice);
    }
  };
  const caller = (args: string[] = []): Caller => {
    if (!closing.signal.aborted) return { path: root, args, tell, signal: closing.signal };
    throw new FlintError(`The Flint at ${root} has been closed.`, 'Open it again with openFlint().');
  };
  const method = <Name extends OperationName>(name: Name) =>
    async function calling(input = {} as Input<Name>): Promise<Result<Name>> {
      // The caller may change its object before the operation reads it. What cannot be copied is refused by the schema.
      const result = call(name, attempt(() => structuredClone(input)) ?? input, caller(wordsFor(name, input)));
      underWay.add(result);
      try {
        return await result;
      } catch (error) {
        // The stack then shows the caller's line. Frames of our bundle would push the message out of a run's summary.
        Error.captureStackTrace(error as FlintError, calling);
        throw error;
      } finally {
        underWay.delete(result);
      }
    };

  return {
    root,
    notices,
    notes: {
      list: method('notes.list'),
      show: method('notes.show'),
      create: method('notes.create'),
      set: method('notes.set'),
      append: method('notes.append'),
      move: method('notes.move'),
    },
    hooks: { explain: method('hooks.explain') },
    undo: method('undo'),
    events(input: EventsInput = {}) {
      try {
        return withFlintErrors(follow(input, caller()) as AsyncIterableIterator<never>);
      } catch (error) {
        throw toFlintError(error);
      }
    },
    async close() {
      closing.abort();
      await Promise.allSettled(underWay);
    },
  };
}

/** Operation hooks are shown the words with which the same command would begin, such as `note set Plan`. */
function wordsFor(name: string, input: unknown): string[] {
  const { note, title }: { note?: unknown; title?: unknown } = Object(input);
  return [...name.replace('notes.', 'note.').split('.'), note ?? title].filter((word) => typeof word === 'string');
}

function withFlintErrors<Item>(items: AsyncIterableIterator<Item>): AsyncIterableIterator<Item> {
  const next = items.next.bind(items);
  items.next = () => next().catch((error) => Promise.reject(toFlintError(error)));
  return items;
}
