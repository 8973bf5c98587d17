import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { wakeRuntime } from '@flint/daemon/client/requests';
import {
  type ApprovedFile,
  type ApprovedFiles,
  readApproval,
  writeApproval,
} from '@flint/edits/approval/approval-file';
import { approvalOf, pathsToCheck } from '@flint/edits/approval/check';
import { diffsOf, type NoteDiff } from '@flint/edits/plan/diff';
import { inheritedOrigin } from '@flint/edits/session';
import { FlintError } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { decodeText } from '@flint/files/text';
import { commandsOf } from '@flint/hooks/actions/all';
import { CONFIG_FILE, parseConfig } from '@flint/hooks/config/parse';
import { allOf } from '@flint/vault/list-hooks';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';
import { scriptsNamedBy } from './named-scripts.ts';

const LONGEST_TEXT_BYTES = 256 * 1024;

export const lock = operation({}, async (_, { root }) => {
  if (approvalOf(root)?.failure) {
    const message = 'The hooks are locked already, and have changed since.';
    throw new FlintError(message, 'Run `flint hooks approve`.', { code: 'conflict' });
  }
  return { locked: true, files: await save(root, presentFiles(root)) };
});

/** What has changed since the hooks were approved. `approve` takes the `revision`, so it approves what was shown. */
export const review = operation({}, (_, { root }) => {
  const { changes, revision } = compare(root);
  return { changes, revision, mayApprove: inheritedOrigin(root).source === 'command' };
});

export const approve = operation({ revision: z.string() }, async (input, { root }) => {
  const { present, changes, revision } = compare(root);
  if (changes.length > 0) requirePerson(root, 'approve');
  if (revision !== input.revision) {
    const message = 'The hooks changed again after they were shown, so nothing was approved.';
    throw new FlintError(message, 'Run `flint hooks approve` again.', { code: 'conflict' });
  }
  return { locked: true, files: await save(root, present), changes };
});

export const unlock = operation({}, async (_, { root }) => {
  const wasLocked = readApproval(root) !== undefined;
  if (wasLocked) requirePerson(root, 'unlock');
  return { locked: false, files: await save(root, undefined), wasLocked };
});

function compare(root: string): { present: ApprovedFiles; changes: NoteDiff[]; revision: string } {
  const approved = readApproval(root);
  if (!approved) {
    const message = 'The hooks are not locked, so there is nothing to approve.';
    throw new FlintError(message, 'See `flint hooks lock --help`.', { code: 'conflict' });
  }
  const present = presentFiles(root);
  return { present, changes: differences(approved, present), revision: hashOf(JSON.stringify(present)) };
}

/** Gives the paths of the files that exist. */
async function save(root: string, files: ApprovedFiles | undefined): Promise<string[]> {
  writeApproval(root, files);
  await wakeRuntime(root);
  return Object.entries(files ?? {}).flatMap(([path, file]) => (file ? path : []));
}

/** This keeps a helpful agent from following the advice in an error message. An agent with a shell can get around it. */
function requirePerson(root: string, verb: string): void {
  const { source } = inheritedOrigin(root);
  if (source === 'command') return;
  const message = `${source === 'agent' ? 'An agent' : 'A hook'} cannot ${verb} the hooks.`;
  throw new FlintError(message, `Ask the Flint's owner to run \`flint hooks ${verb}\`.`, { code: 'blocked' });
}

/** Every file that the lock covers, as it is now. It throws on a mistake in the hooks. */
function presentFiles(root: string): ApprovedFiles {
  const config = fileAt(root, CONFIG_FILE);
  const commands = allOf(parseConfig(config?.text ?? '', hostname())).flatMap(commandsOf);
  const named = commands.flatMap((command) => scriptsNamedBy(command, root)).map((file) => pathFrom(root, file));
  const paths = new Set([...pathsToCheck(root, {}), ...named]);
  return Object.fromEntries([...paths].map((path) => [path, path === CONFIG_FILE ? config : fileAt(root, path)]));
}

/** A script that is named for the first time is shown whole. One that is no longer named has nothing to show. */
function differences(approved: ApprovedFiles, present: ApprovedFiles): NoteDiff[] {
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
