import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';

/** dist/build.json. Older versions read it, so a later format keeps these keys. */
export interface Build {
  version: string;
  /** A hash of the code: two builds can have one version. */
  id: string;
  builtAt: string;
  /** The SHA-256 of each file of code. */
  files: Record<string, string>;
}

/** An installed Flint and the Node to run it with. */
export interface Install {
  node: string;
  dist: string;
}

/** Undefined for 0.1.0, which has no record, and while the record is being written. */
export function readBuild(dist: string): Build | undefined {
  const { version, id, builtAt, files } =
    attempt(() => JSON.parse(readFileSync(join(dist, 'build.json'), 'utf8'))) ?? {};
  const isSound = files && [version, id, builtAt].every((each) => typeof each === 'string');
  return isSound ? { version, id, builtAt, files } : undefined;
}

/** A file of the build that is missing, or is not as it was built. */
export function faultyFile(dist: string, { files }: Build): string | undefined {
  const hashOf = (file: string): string => createHash('sha256').update(readFileSync(file)).digest('hex');
  return Object.keys(files).find((name) => !existsSync(join(dist, name)) || hashOf(join(dist, name)) !== files[name]);
}
