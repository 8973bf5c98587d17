import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { hashOf } from '@flint/files/hash';
import { decodeText } from '@flint/files/text';
import { commandsOf } from '@flint/hooks/actions/traits';
import { CONFIG_FILE, parseConfig } from '@flint/hooks/config/parse';
import { allOf } from '@flint/vault/list-hooks';
import { diffsOf, type NoteDiff } from '../plan/diff.ts';
import type { ApprovedFile, ApprovedFiles } from './approval-file.ts';
import { pathsToCheck } from './check.ts';
import { scriptsNamedBy } from './named-scripts.ts';

const LONGEST_TEXT_BYTES = 256 * 1024;

/** All that the lock covers, each file read once: what is shown is what gets approved. Throws on a mistake in the hooks. */
export function presentFiles(root: string): ApprovedFiles {
  const config = fileAt(root, CONFIG_FILE);
  const commands = allOf(parseConfig(config?.text ?? '', hostname())).flatMap(commandsOf);
  const named = commands.flatMap((command) => scriptsNamedBy(command, root)).map((file) => pathFrom(root, file));
  const paths = new Set([...pathsToCheck(root, {}), ...named]);
  return Object.fromEntries([...paths].map((path) => [path, path === CONFIG_FILE ? config : fileAt(root, path)]));
}

/** A script that is named for the first time is shown whole. One that is no longer named has nothing to show. */
export function differences(approved: ApprovedFiles, present: ApprovedFiles): NoteDiff[] {
  return Object.entries(present).flatMap(([path, now]) => {
    const old = approved[path];
    if (old?.hash === now?.hash) return [];
    const [before, after] = [old, now].map((file) => Buffer.from(shown(file))) as [Buffer, Buffer];
    return diffsOf([{ kind: old ? (now ? 'edit' : 'delete') : 'create', path, before, after }]);
  });
}

function shown(file: ApprovedFile | undefined): string {
  return file ? (file.text ?? `(large or binary, SHA-256 ${file.hash})\n`) : '';
}

function fileAt(root: string, path: string): ApprovedFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(resolve(root, path));
  } catch {
    return null;
  }
  const isShown = path === CONFIG_FILE || (bytes.length <= LONGEST_TEXT_BYTES && !bytes.includes(0));
  return { hash: hashOf(bytes), text: isShown ? decodeText(bytes).text : undefined };
}

function pathFrom(root: string, file: string): string {
  const path = relative(root, file);
  return path.startsWith(`..${sep}`) || isAbsolute(path) ? file : path.replaceAll(sep, '/');
}
