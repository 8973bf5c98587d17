import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { makeStateFolder, stateFolder } from '@flint/store/state-folder';
import * as z from 'zod/mini';

/** A file as it was approved. Null for one that did not exist; no `text` for one that is large or binary. */
export type ApprovedFile = { hash: string; text?: string } | null;

/** By path: from the root, or absolute for a file outside the Flint. */
export type ApprovedFiles = Record<string, ApprovedFile>;

const schema = z.object({
  version: z.literal(1),
  files: z.record(z.string(), z.nullable(z.object({ hash: z.string(), text: z.optional(z.string()) }))),
});

let lastRead: { stamp: string; files: ApprovedFiles } | undefined;

/** Undefined while the hooks are not locked. A file that cannot be understood approves nothing. */
export function readApproval(root: string): ApprovedFiles | undefined {
  const file = approvalFile(root);
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const stamp = [file, stats.ino, stats.ctimeMs, stats.size].join();
  try {
    if (lastRead?.stamp !== stamp)
      lastRead = { stamp, files: schema.parse(JSON.parse(readFileSync(file, 'utf8'))).files };
    return lastRead.files;
  } catch {
    return {};
  }
}

export function writeApproval(root: string, files: ApprovedFiles | undefined): void {
  makeStateFolder(root);
  if (files) writeAtomic(approvalFile(root), `${JSON.stringify({ version: 1, files }, null, 2)}\n`);
  else rmSync(approvalFile(root), { force: true });
}

function approvalFile(root: string): string {
  return join(stateFolder(root), 'approved.json');
}
