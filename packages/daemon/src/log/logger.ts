import { closeSync, fstatSync, openSync, renameSync, writeSync } from 'node:fs';
import { printable } from '@flint/files/printable';
import { type Logger, pino } from 'pino';
import { logFiles } from './read-log.ts';

const ROTATE_AT_BYTES = 5 * 1024 * 1024;
const MOST_UNWRITTEN = 32 * 1024;

/** The lines of one turn of the event loop are written together, at its end. The log is kept in two files. */
export function openLog(root: string, echo?: (line: string) => void): Logger {
  const { current, previous } = logFiles(root);
  let fd: number | undefined;
  let size = 0;
  let lastWasCut = false;
  let unwritten = '';
  const flush = (): void => {
    if (unwritten === '') return;
    // JSON leaves these control characters as they are, and a terminal obeys some of them.
    const lines = Buffer.from((lastWasCut ? '\n' : '') + unwritten.replace(/[\x7f-\x9f]/g, printable));
    unwritten = '';
    try {
      if (fd !== undefined && size > ROTATE_AT_BYTES) {
        closeSync(fd);
        fd = undefined;
        renameSync(current, previous);
      }
      if (fd === undefined) {
        fd = openSync(current, 'a', 0o600);
        size = fstatSync(fd).size;
      }
      const written = writeSync(fd, lines);
      size += written;
      lastWasCut = written < lines.length;
    } catch {
      // A full disk is reported in the status; hooks matter more than their log.
    }
  };
  const write = (json: string): void => {
    echo?.(json);
    if (unwritten === '') process.nextTick(flush);
    unwritten += json;
    if (unwritten.length > MOST_UNWRITTEN) flush();
  };
  process.once('exit', flush);
  return pino({ base: undefined }, { write });
}
