import { wakeRuntime } from '@flint/daemon/client/wake';
import { type ApprovedFiles, readApproval, writeApproval } from '@flint/edits/approval/approval-file';
import { approvalOf } from '@flint/edits/approval/check';
import { differences, presentFiles } from '@flint/edits/approval/review';
import { inheritedOrigin } from '@flint/edits/session';
import { FlintError } from '@flint/files/error';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson } from '../../output.ts';
import { printDiff } from '../../print-diff.ts';
import { confirm } from '../../prompts.ts';
import { counted } from './run-text.ts';

export async function lock(options: ListingOptions): Promise<void> {
  const root = findRoot(options.path);
  if (approvalOf(root)?.failure) {
    throw new FlintError('The hooks are locked already, and have changed since.', 'Run `flint hooks approve`.');
  }
  const files = await save(root, presentFiles(root));
  if (options.json) return printJson({ locked: true, files });
  print(
    paint('green', '✓ '),
    `Locked ${counted(files.length, 'file')}. After a change, no hook runs until \`flint hooks approve\`.`,
  );
  for (const path of files) print(paint('dim', `  ${path}`));
}

export async function approve(options: ListingOptions & { yes?: boolean }): Promise<void> {
  const root = findRoot(options.path);
  const approved = readApproval(root);
  if (!approved)
    throw new FlintError('The hooks are not locked, so there is nothing to approve.', 'See `flint hooks lock --help`.');
  const present = presentFiles(root);
  const changes = differences(approved, present);
  if (!options.json) for (const { diff } of changes) printDiff(diff);
  if (changes.length > 0) {
    requirePerson(root, 'approve');
    if (!options.yes && !(await confirm('Let this run as you?', 'If you have read it and trust it, add --yes.'))) {
      throw new FlintError(
        'Not approved, so no hook runs.',
        'Take the change back, or run `flint hooks approve` again.',
      );
    }
  }
  const files = await save(root, present);
  if (options.json) printJson({ locked: true, files, changes });
  else if (changes.length === 0) print('Nothing has changed since the hooks were approved.');
  else
    print(
      paint('green', '✓ '),
      `Approved ${counted(changes.length, 'changed file')}. The runs that waited are released.`,
    );
}

export async function unlock(options: ListingOptions): Promise<void> {
  const root = findRoot(options.path);
  const wasLocked = readApproval(root) !== undefined;
  if (wasLocked) requirePerson(root, 'unlock');
  await save(root, undefined);
  if (options.json) printJson({ locked: false, files: [] });
  else if (wasLocked) print(paint('green', '✓ '), 'Unlocked. A change to the hooks takes effect at once.');
  else print('The hooks were not locked.');
}

/** Gives the paths of the files that exist. */
async function save(root: string, files: ApprovedFiles | undefined): Promise<string[]> {
  writeApproval(root, files);
  await wakeRuntime(root);
  return Object.entries(files ?? {}).flatMap(([path, file]) => (file ? path : []));
}

/** It keeps a helpful agent from following the advice in an error message. One with a shell can get around it. */
function requirePerson(root: string, verb: string): void {
  const { source } = inheritedOrigin(root);
  if (source === 'command') return;
  throw new FlintError(
    `${source === 'agent' ? 'An agent' : 'A hook'} cannot ${verb} the hooks.`,
    `Ask the Flint's owner to run \`flint hooks ${verb}\`.`,
  );
}
