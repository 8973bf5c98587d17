import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { flintHome } from '@flint/files/locations';
import { didYouMean } from '@flint/files/nearest-word';
import * as z from 'zod/mini';
import { configPath, type FlintConfig, readConfig } from './config.ts';
import { readIdentity } from './identity.ts';
import { sameName } from './names.ts';
import { StateFile } from './state-file.ts';

const entry = z.looseObject({
  name: z.string(),
  /** The real path of the root, which is what identifies an entry. */
  path: z.string(),
  type: z._default(z.string(), 'flint'),
  tags: z._default(z.array(z.string()), () => []),
  description: z.optional(z.string()),
  /** The id in flint.json, which tells a moved Flint from a new one. */
  id: z.optional(z.string()),
  /** The tags that flint.toml had when it was last read, which sets them apart from those given on this machine. */
  declaredTags: z.optional(z.array(z.string())),
});
const schema = z.looseObject({ flints: z._default(z.array(entry), () => []) });

export type RegisteredFlint = z.infer<typeof entry>;

export function registryFile(): StateFile<{ flints: RegisteredFlint[] }> {
  const recovery = 'Run `flint register --scan <folder>` to find your Flints again.';
  return new StateFile(join(flintHome(), 'registry.json'), schema, recovery);
}

export async function listFlints(): Promise<RegisteredFlint[]> {
  return (await registryFile().read()).flints;
}

/** `root` is a real path, as `findRoot` gives. */
export async function isRegistered(root: string): Promise<boolean> {
  return (await listFlints()).some(({ path }) => path === root);
}

export function isPresent({ path }: { path: string }): boolean {
  return existsSync(configPath(path));
}

/** The one registered Flint of this name, in any letter case, whose folder is still there. Else it throws. */
export async function findFlint(name: string): Promise<RegisteredFlint> {
  const flints = await listFlints();
  const named = flints.filter((flint) => sameName(flint.name, name));
  const [found, ...others] = named.filter(isPresent);
  if (found && others.length === 0) return found;
  if (found) {
    const paths = [found, ...others].map(({ path }) => path).join(', ');
    const fix =
      'Rename one in its flint.toml and run `flint sync` there, or remove one with `flint unregister <path>`.';
    throw new FlintError(`Several registered Flints are named "${name}": ${paths}.`, fix, { code: 'ambiguous' });
  }
  if (named[0]) {
    const fix = 'Run `flint register <path>` with its new place.';
    throw new FlintError(`The Flint "${name}" is no longer at ${named[0].path}.`, fix, { code: 'not_found' });
  }
  const names = flints.map((flint) => flint.name);
  throw new FlintError(
    `No Flint named "${name}" is registered.`,
    `Run \`flint register <path>\` first. ${didYouMean(name, names)}`.trim(),
    { code: 'not_found' },
  );
}

/** What the registry should say about a Flint, given what it says now. */
export function entryFor(config: FlintConfig, previous?: RegisteredFlint): RegisteredFlint {
  const { root, name, type, description, tags: declared } = config;
  const before = previous?.declaredTags ?? [];
  const kept = (previous?.tags ?? []).filter((tag) => declared.includes(tag) || !before.includes(tag));
  const tags = [...new Set([...kept, ...declared.filter((tag) => !before.includes(tag))])];
  const declaredTags = declared.length > 0 ? declared : undefined;
  return { ...previous, name, path: root, type, tags, description, id: idOf(root) ?? previous?.id, declaredTags };
}

/** Adds the Flint at this real path, or brings its entry up to date. Says whether it was new. */
export function registerFlint(root: string): Promise<boolean> {
  const config = readConfig(root);
  return registryFile().update(({ flints }) => {
    const index = flints.findIndex(({ path }) => path === root);
    flints[index < 0 ? flints.length : index] = entryFor(config, flints[index]);
    return index < 0;
  });
}

/** A broken flint.json is for sync to report; it does not keep a Flint from being registered. */
export function idOf(root: string): string | undefined {
  return attempt(() => readIdentity(root)?.id);
}
