import { watch } from 'node:fs';
import { errorCode } from '@flint/files/error';
import { system } from '@flint/platform/system';
import { isWatchLimit } from '@flint/platform/watch/hint-source';
import type { Finding } from './finding.ts';

/** Editors and sync programs draw on the same limit. */
const COMFORTABLE_SHARE = 0.5;

/** Whether the system has room to watch a Flint of this many folders. */
export function checkWatchRoom(root: string, folders: number): Finding[] {
  const found = (message: string): Finding[] => [
    { level: 'warning', kind: 'watch-limit', message, fix: system.watchLimitRemedy },
  ];
  try {
    watch(root).close();
  } catch (error) {
    const code = errorCode(error);
    if (isWatchLimit(code)) return found(`The system allows no further watch (${code}), so changes may be seen late.`);
  }
  const limit = system.watchLimit();
  if (limit === undefined || folders <= limit * COMFORTABLE_SHARE) return [];
  return found(`This Flint has ${folders} folders to watch, and the system allows ${limit} for all your programs.`);
}
