import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { readText } from '@flint/files/read-text';
import * as z from 'zod/mini';

export const REFERENCES_FILE = '.flint/references.json';

const anything = z.optional(z.unknown());
const file = z.object({ version: z.union([z.literal(2), z.literal('2')]), codebases: anything, flints: anything });
const codebase = z.object({ name: z.string(), path: z.string() });

/** The codebases in the state file if NUU's tool wrote it, as far as we can read them; undefined for any other file. */
export function codebasesOfNuu(root: string): { name: string; path: string }[] | undefined {
  const text = readText(join(root, REFERENCES_FILE))?.text ?? '{}';
  const data = attempt(() => file.parse(JSON.parse(text)));
  if (!data?.codebases && !data?.flints) return undefined;
  // A list, or a table by name.
  return Object.entries(data.codebases ?? {}).flatMap(
    ([name, value]) =>
      z.safeParse(codebase, typeof value === 'string' ? { name, path: value } : { name, ...value }).data ?? [],
  );
}
