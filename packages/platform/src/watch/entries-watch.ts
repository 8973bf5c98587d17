import { watch } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { system } from '../system.ts';
import { rootSource } from './root-source.ts';

/** Watches the entries of one folder of the root, and nothing below them. Undefined when that cannot be done. */
export function watchEntries(
  root: string,
  path: string,
  onEntry: (name: string | undefined) => void,
): { close(): unknown } | undefined {
  const folder = join(root, path);
  if (system.watchesLockFolders) {
    return rootSource({ root, folder, onHint: (name) => name.includes('/') || onEntry(name || undefined) });
  }
  return attempt(() => watch(folder, (_event, name) => onEntry(name ?? undefined)).on('error', () => {}));
}
