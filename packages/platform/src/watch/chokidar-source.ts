import type { Stats } from 'node:fs';
import { resolve } from 'node:path';
import { errorCode } from '@flint/files/error';
import { relativePath } from '@flint/files/paths';
import { watch } from 'chokidar';
import { type HintRequest, type HintSource, isWatchLimit } from './hint-source.ts';

export function chokidarSource({ folder, wantsFolder, wantsFile, onHint, onLimit }: HintRequest): HintSource {
  const hint = (absolute: string, isFolder = false): void => {
    const path = relativePath(folder, absolute);
    if (path !== '..' && !path.startsWith('../')) onHint(path, isFolder);
  };
  const isWanted = (path: string, stats?: Stats): boolean =>
    ((stats?.isFile() ?? true) && wantsFile(path)) || ((stats?.isDirectory() ?? true) && wantsFolder(path));

  const watcher = watch(folder, {
    ignored: (absolute, stats) => !isWanted(relativePath(folder, absolute), stats),
    ignoreInitial: true,
    ignorePermissionErrors: true,
    followSymlinks: false,
    atomic: false,
  });
  // Raw events come at once and unthrottled. The others cover what appeared in a folder before it was watched.
  watcher
    .on('raw', (_event, name, details) => hint(resolve((details as { watchedPath: string }).watchedPath, name ?? '')))
    .on('add', (path) => hint(path))
    .on('addDir', (path) => hint(path, true))
    .on('unlinkDir', (path) => hint(path, true))
    .on('error', (error) => isWatchLimit(errorCode(error)) && onLimit());

  let stopWaiting = (): void => {};
  const ready = new Promise<void>((settle) => {
    stopWaiting = settle;
    watcher.once('ready', settle);
  });
  return {
    ready,
    close() {
      stopWaiting();
      return watcher.close();
    },
  };
}
