import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { withLock } from '@flint/files/lock';
import * as z from 'zod/mini';
import type { FlintConfig } from './config.ts';
import { jsonText, NewerFormatError, readJson } from './state-file.ts';
import { validate } from './validate.ts';

const text = z.optional(z.string());
const schema = z.looseObject({
  version: text,
  id: text,
  type: text,
  created: text,
  synced: text,
  /** When each migration ran. */
  migrations: z.optional(z.record(z.string(), z.unknown())),
  /** When each shard was set up for this Flint. */
  shardSetup: z.optional(z.record(z.string(), z.unknown())),
});

/** flint.json: who a Flint is, wherever it is cloned or moved. */
type Identity = z.infer<typeof schema>;

export function newIdentity(type: string): Identity {
  return { version: '0.2.0', id: randomUUID(), type, created: new Date().toISOString() };
}

export function readIdentity(root: string): Identity | undefined {
  const file = join(root, 'flint.json');
  const fix = 'Repair it or restore it from git. If you delete it, `flint sync` gives this Flint a new id.';
  // Every 0.x only adds keys, which we keep.
  const data = readJson(file, fix, (major) => major >= 1);
  return data === undefined ? undefined : validate(schema, data, file);
}

/** Throws for a Flint of a later format, whose layout this version might spoil. Other faults of flint.json are ignored. */
export function refuseNewerFlint(root: string): void {
  try {
    readIdentity(root);
  } catch (error) {
    if (error instanceof NewerFormatError) throw error;
  }
}

/** Edits flint.json in place, first giving it whatever it lacks. */
export function updateIdentity({ root, type }: FlintConfig, change: (identity: Identity) => void): Promise<void> {
  const file = join(root, 'flint.json');
  return withLock(file, () => {
    const identity = { ...newIdentity(type), ...readIdentity(root) };
    change(identity);
    writeAtomic(file, jsonText(identity));
  });
}
