import { join } from 'node:path';
import { whereItLeads } from '@flint/files/paths';
import * as z from 'zod/mini';
import type { FlintConfig } from '../config.ts';
import { sameName } from '../names.ts';
import type { Plan } from '../plan.ts';
import {
  entryFor,
  idOf,
  isPresent,
  listFlints,
  type RegisteredFlint,
  registerFlint,
  registryFile,
} from '../registry.ts';
import { sameEntry } from '../registry-upkeep.ts';
import { StateFile } from '../state-file.ts';

/** Where the Flint was at its last sync. This file moves with the folder and is not in a clone, so it shows a move. */
function lastLocation(root: string): StateFile<{ root?: string | undefined }> {
  const schema = z.looseObject({ root: z.optional(z.string()) });
  return new StateFile(join(root, '.flint', 'location.json'), schema, 'Nothing needs to be done.');
}

export async function registerAndLocate(root: string): Promise<void> {
  await registerFlint(root);
  await lastLocation(root).update((location) => Object.assign(location, { root }));
}

/** Moves what a runtime kept for the old root to the new one. */
type MoveState = (oldRoot: string, newRoot: string) => Promise<unknown>;

export async function planRegistration(config: FlintConfig, moveState: MoveState): Promise<Plan> {
  const { root, name } = config;
  const flints = await listFlints();
  const lastRoot = (await lastLocation(root).read()).root;
  const oldRoot = formerRoot(config, lastRoot, flints);
  const register = (): Promise<void> => registerAndLocate(root);
  if (oldRoot !== undefined) {
    const apply = async (): Promise<void> => {
      await moveState(oldRoot, root);
      await moveEntry(oldRoot, root);
      await register();
    };
    return [{ change: `follow the move from ${oldRoot}`, apply }];
  }
  const entry = flints.find(({ path }) => path === root);
  if (entry && lastRoot === root && sameEntry(entry, entryFor(config, entry))) return [];
  return [{ change: entry ? `update the entry of ${name}` : `register ${name}`, apply: register }];
}

function formerRoot(config: FlintConfig, lastRoot: string | undefined, flints: RegisteredFlint[]): string | undefined {
  const { root } = config;
  if (lastRoot === root) return undefined;
  const id = idOf(root);
  // A copy leaves this Flint at the old path too. After a move there is nothing, or a symlink to here.
  const hasLeft = (path: string): boolean => path !== root && (!isPresent({ path }) || whereItLeads(path) === root);
  if (lastRoot !== undefined && hasLeft(lastRoot)) return lastRoot;
  const isThisFlint = (entry: RegisteredFlint): boolean =>
    entry.id ? entry.id === id : sameName(entry.name, config.name);
  return flints.find((entry) => isThisFlint(entry) && hasLeft(entry.path))?.path;
}

function moveEntry(oldRoot: string, root: string): Promise<void> {
  return registryFile().update((registry) => {
    const old = registry.flints.find(({ path }) => path === oldRoot);
    if (!old) return;
    const added = registry.flints.find(({ path }) => path === root);
    registry.flints = registry.flints.filter((entry) => entry !== added);
    Object.assign(old, { path: root, tags: [...new Set([...old.tags, ...(added?.tags ?? [])])] });
  });
}
