import { lstatSync, readdirSync, readlinkSync, rmSync, statSync, unlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { entryAt } from '@flint/files/move';
import { relativePath } from '@flint/files/paths';
import { moveToBackup } from '@flint/workspace/backup';
import { type FlintConfig, readConfig } from '@flint/workspace/config';
import { entriesOf } from '@flint/workspace/disk';
import { STANDARD_FOLDERS } from '@flint/workspace/layout';
import { type Change, type Reporter, warningsTo } from '@flint/workspace/plan';
import { findFlint, isPresent } from '@flint/workspace/registry';
import { holdsOwnNotes } from '@flint/workspace/sync/gitignore';
import { connections } from '../links/connections.ts';

const OLD_PARTS = ['mirror', 'inbox', 'outbox'];

/** An old connection is a symlink to the other Flint, or a folder with a mirror, an inbox or an outbox. */
export async function planOldConnections({ root }: FlintConfig): Promise<Change[]> {
  const parent = join(root, 'Connections');
  return entriesOf(parent).flatMap((entry) => {
    const path = join(parent, entry.name);
    const isOldLink = entry.isSymbolicLink() && !isUsersLink(path);
    const inside = entry.isDirectory() ? OLD_PARTS.map((part) => join(path, part)).filter(entryAt) : [];
    const parts = isOldLink ? [path] : inside;
    if (parts.length === 0 || entry.name.startsWith('.')) return [];
    const change = `migrate the connection ${entry.name} to the new format`;
    return [{ change, apply: (reporter: Reporter) => convert(root, entry.name, parts, reporter) }];
  });
}

/** Among the user's own notes, only a link to a Flint is taken for a connection. */
function isUsersLink(path: string): boolean {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return true;
  return !isPresent({ path }) && holdsOwnNotes(dirname(path));
}

async function convert(root: string, folderName: string, parts: string[], reporter: Reporter): Promise<void> {
  const { declared } = connections;
  if (!declared.has(readConfig(root), folderName)) {
    await declared.add(root, { name: declared.checkNew(readConfig(root), folderName) });
  }
  const { name } = declared.find(readConfig(root), folderName);
  const path = await whereItLed(root, name, parts);
  // The path is recorded first, so that a crash cannot lose the path along with the symlink.
  if (path) await connections.changeState(root, name, () => ({ name, path, fulfilled: new Date().toISOString() }));
  for (const part of parts) {
    if (lstatSync(part).isSymbolicLink()) unlinkSync(part);
    else if (!hasContent(part)) rmSync(part, { recursive: true });
    else reporter.say('warning', `${relativePath(root, part)} was not empty. It is now ${moveToBackup(root, part)}`);
  }
  if (path) await connections.fulfil(root, { name }, path, warningsTo(reporter));
}

async function whereItLed(root: string, name: string, [first = '']: string[]): Promise<string | undefined> {
  if (lstatSync(first).isSymbolicLink()) {
    const target = resolve(dirname(first), readlinkSync(first));
    const isPartOfFlint = STANDARD_FOLDERS.includes(basename(target)) && isPresent({ path: dirname(target) });
    return isPartOfFlint ? dirname(target) : target;
  }
  const known = (await connections.list(readConfig(root))).find((link) => link.name === name)?.path;
  return known ?? (await findFlint(name).catch(() => undefined))?.path;
}

function hasContent(path: string): boolean {
  return !lstatSync(path).isDirectory() || readdirSync(path).some((name) => hasContent(join(path, name)));
}
