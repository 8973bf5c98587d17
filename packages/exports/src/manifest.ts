import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { jsonText } from '@flint/workspace/state-file';
import * as z from 'zod/mini';
import type { Bundle } from './bundle.ts';

export const MANIFEST = '_manifest.json';
const VERSION = 1;

const schema = z.object({
  name: z.string(),
  flint: z.string(),
  builtAt: z.string(),
  files: z.array(z.string()),
  hashes: z.optional(z.record(z.string(), z.string())),
});

/** `files` has the name of each file, with its SHA-256. NUU's tool writes no hashes. */
export type Manifest = Omit<z.infer<typeof schema>, 'files'> & { files: Map<string, string | undefined> };

/** Undefined when no build left a readable one there. */
export function readManifest(folder: string): Manifest | undefined {
  const file = join(folder, MANIFEST);
  const text = readText(file)?.text ?? '';
  const data = attempt(() => JSON.parse(text));
  if (Number(data?.version) > VERSION) {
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
