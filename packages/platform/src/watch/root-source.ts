import { watch } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { isInside, relativePath } from '@flint/files/paths';
import { type HintRequest, type HintSource, isDirectory } from './hint-source.ts';

/**
 * For Windows, where a watch keeps every folder above it from being renamed: watches the whole of the root, and passes
 * on what happens in the one folder.
 */
export function rootSource({ root, folder, onHint }: Pick<HintRequest, 'root' | 'folder' | 'onHint'>): HintSource {
  const top = isInside(root, folder) ? root : folder;
  const onEvent = (event: string, name: string | null): void => {
    // A whole path says that the watched folder was deleted. Windows repeats that until the watch is closed.
    if (name && isAbsolute(name)) watcher?.close();
    // No name means that more happened than Windows could list.
    const path = name && !isAbsolute(name) ? join(top, name) : undefined;
    if (path === undefined || (event === 'rename' && isInside(path, folder))) onHint('', true);
    // Windows reports a change of a folder for each change of an entry, and reports the entry as well.
    else if (isInside(folder, path) && (event === 'rename' || !isDirectory(path)))
      onHint(relativePath(folder, path), false);
  };
  // A folder that is gone or unreadable is for the scan to report.
  const watcher = attempt(() => watch(top, { recursive: true }, onEvent).on('error', () => onHint('', true)));
  return { ready: Promise.resolve(), close: () => watcher?.close() };
}
