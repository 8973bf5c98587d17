import { errorCode, isMissing } from '@flint/files/error';
import { MAX_NOTE_BYTES } from '@flint/notes/limits';
import type { Disk, FileStats } from '../world.ts';
import type { LetterCase } from './letter-case.ts';

export interface ReadFile {
  is: 'read';
  bytes: Buffer;
  stats: FileStats;
}

export type Reading =
  ReadFile | { is: 'absent' | 'folder' | 'being-written' | 'too-large' } | { is: 'unreadable'; cause: string };

export function readFile(disk: Disk, path: string, letterCase?: LetterCase): Reading {
  try {
    const stats = disk.lstat(path);
    if (stats?.isDirectory()) return { is: 'folder' };
    if (!stats?.isFile() || letterCase?.isSpelledAsOnDisk(path) === false) return { is: 'absent' };
    if (stats.size > MAX_NOTE_BYTES) return { is: 'too-large' };
    const bytes = disk.read(path, stats.size);
    return bytes.length === stats.size ? { is: 'read', bytes, stats } : { is: 'being-written' };
  } catch (error) {
    return isMissing(error) ? { is: 'absent' } : { is: 'unreadable', cause: errorCode(error) ?? String(error) };
  }
}
