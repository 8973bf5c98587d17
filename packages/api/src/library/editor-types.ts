import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { distPath } from '@flint/files/locations';
import { containedPath } from '@flint/files/paths';
import { operation } from '../operation.ts';

/** TypeScript looks here for the scripts in hooks/ without any settings. Node never does, nor does npm in the root. */
const FOLDER = 'hooks/node_modules/@types/flint';
const MARK = '// Written by `flint hooks types`, which replaces this file.';

/** Puts the library's types where an editor finds them. */
export const writeTypes = operation({}, (_, { root }) => {
  const path = `${FOLDER}/index.d.ts`;
  const file = containedPath(root, path);
  if (existsSync(file) && !readFileSync(file, 'utf8').startsWith(MARK))
    throw new FlintError(`${path} was not written by Flint.`, 'Move it away, then try again.', { code: 'conflict' });
  mkdirSync(join(root, FOLDER), { recursive: true });
  writeFileSync(file, `${MARK}\n${readFileSync(distPath('index.d.ts'), 'utf8')}`);
  // An ES module finds no types in a folder without a manifest.
  const manifest = containedPath(root, `${FOLDER}/package.json`);
  if (!existsSync(manifest)) writeFileSync(manifest, '{ "private": true, "types": "index.d.ts" }\n');
  return { path };
});
