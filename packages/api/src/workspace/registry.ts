// In these inputs, `flint` is a name or a path, and `from` is the folder at which relative paths start.
import { existsSync } from 'node:fs';
import { FlintError } from '@flint/files/error';
import { isInside, resolveTypedPath, whereItLeads } from '@flint/files/paths';
import { readConfig } from '@flint/workspace/config';
import { sameName } from '@flint/workspace/names';
import { isPresent, isRegistered, listFlints, registerFlint, registryFile } from '@flint/workspace/registry';
import { findEntry, scanForFlints, validateRegistry } from '@flint/workspace/registry-upkeep';
import { findRoot } from '@flint/workspace/root';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';
import { flag, maybeText } from './shared.ts';

const from = z.pipe(
  z._default(z.string(), '.'),
  z.transform((typed) => resolveTypedPath(typed)),
);

export const list = operation({ under: maybeText, tag: maybeText }, async ({ under, tag }) =>
  (await listFlints())
    .filter(({ path }) => under === undefined || isInside(whereItLeads(resolveTypedPath(under)), path))
    .filter(({ tags }) => tag === undefined || tags.some((each) => sameName(each, tag)))
    .map(({ name, path, type, tags, description = null }) => {
      const status = isPresent({ path }) ? ('present' as const) : ('missing' as const);
      return { name, path, type, tags, description, status };
    }),
);

/** Gives the real path of the caller's Flint. */
export const root = operation({}, (_, context) => context.root);

export const register = operation(
  { paths: z.array(z.string()), scan: flag, from },
  async ({ paths, scan, from }, { reporter }) => {
    const flintsIn = (folder: string): string[] => {
      const roots = [...scanForFlints(folder, (path) => reporter.progress(`Looking in ${path}`))];
      if (!existsSync(folder)) {
        reporter.fail(new FlintError(`${folder} does not exist.`, 'Give a folder to scan.', { code: 'not_found' }));
      } else if (roots.length === 0) reporter.say('note', `There is no Flint in or below ${folder}.`);
      return roots;
    };
    const registerOne = async (path: string): Promise<void> => {
      const { name, root } = readConfig(findRoot(path));
      if (await registerFlint(root)) reporter.say('done', `Registered ${name} at ${root}`);
      else reporter.say('note', `${name} is already registered at ${root}`);
    };
    const folders = paths.length > 0 ? paths.map((path) => resolveTypedPath(path, from)) : [from];
    for (const path of scan ? folders.flatMap(flintsIn) : folders) await registerOne(path).catch(reporter.fail);
  },
);

export const unregister = operation({ flint: maybeText, from }, async ({ flint, from }) => {
  const meant = flint ?? (!existsSync(from) || (await isRegistered(from)) ? from : findRoot(from));
  const { name, path } = await findEntry(meant, from);
  await registryFile().update((registry) => {
    registry.flints = registry.flints.filter((entry) => entry.path !== path);
  });
  return { name, path };
});

export const validate = operation({ under: maybeText, dryRun: flag }, validateRegistry);

export const tag = retagging((tags, added) => {
  if (added.some((each) => each.trim() === '')) {
    throw new FlintError('A tag cannot be empty.', 'Give a word.', { code: 'invalid_input' });
  }
  return [...tags, ...without(added, tags).map((each) => each.trim())];
});

export const untag = retagging(without);

function without(tags: string[], others: string[]): string[] {
  return tags.filter((each) => !others.some((other) => sameName(each, other)));
}

/** An operation that changes the tags which a Flint has on this machine. */
function retagging(change: (tags: string[], given: string[]) => string[]) {
  const input = { flint: z.string(), tags: z.array(z.string()), from };
  return operation(input, async ({ flint, tags, from }) => {
    const { name, path } = await findEntry(flint, from);
    return registryFile().update(({ flints }) => {
      const entry = flints.find((each) => each.path === path);
      if (entry) entry.tags = [...new Set(change(entry.tags, tags))];
      return { name, tags: entry?.tags ?? [] };
    });
  });
}
