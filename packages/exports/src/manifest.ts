import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { jsonText } from '@flint/workspace/state-file';
import * as z from 'zod/mini';
import type { Bundle } from './bundle.ts';

export const MANIFEST = '_manifest.json';
const VERSION = 1;

export interface Manifest {
  name: string;
  flint: string;
  builtAt: string;
  /** The name of each file, with its SHA-256. NUU Flint writes no hashes. */
  files: Map<string, string | undefined>;
}

const versioned = z.object({ version: z.number() });
const schema = z.object({
  name: z.string(),
  flint: z.string(),
  builtAt: z.string(),
  files: z.array(z.string()),
  hashes: z.optional(z.record(z.string(), z.string())),
});

/** Undefined when no build left a readable one there. */
export function readManifest(folder: string): Manifest | undefined {
  const file = join(folder, MANIFEST);
  const text = readText(file)?.text ?? '';
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    return undefined;
  }
  if ((versioned.safeParse(data).data?.version ?? VERSION) > VERSION) {
    throw new FlintError(`${file} was written by a newer Flint.`, 'Upgrade Flint, or move that folder away.');
  }
  const manifest = schema.safeParse(data).data;
  return manifest && { ...manifest, files: new Map(manifest.files.map((name) => [name, manifest.hashes?.[name]])) };
}

export function writeManifest(folder: string, { name, flint, files }: Bundle): void {
  const hashes = Object.fromEntries(files.map((file) => [file.name, file.hash]));
  const builtAt = new Date().toISOString();
  const manifest = { version: VERSION, name, flint, builtAt, files: Object.keys(hashes), hashes };
  writeFileSync(join(folder, MANIFEST), jsonText(manifest));
}
