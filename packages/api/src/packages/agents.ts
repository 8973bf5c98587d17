import { markSetup, setupState } from '@flint/shards/agents/setup';
import { copyOf, readingOf, setupFile } from '@flint/shards/agents/start';
import * as z from 'zod/mini';
import { flag } from '../workspace/shared.ts';
import { packageOperation } from './session.ts';

export const start = packageOperation({ name: z.string(), dev: flag, headless: flag }, async (session, input) =>
  readingOf(session, await session.find(input.name), input),
);

/** Gives the state of a shard's setup, after recording `complete` if that is given. */
export const setup = packageOperation(
  {
    name: z.string(),
    complete: z.optional(z.boolean()),
    scope: z._default(z.enum(['flint', 'local', 'both']), 'both'),
  },
  async (session, { name, complete, scope }) => {
    const { manifest, files } = copyOf(session, await session.find(name));
    if (complete !== undefined) await markSetup(session.root, manifest, complete, scope === 'both' ? undefined : scope);
    return { file: manifest.setup ? setupFile(files, manifest) : null, ...(await setupState(session.root, manifest)) };
  },
);
