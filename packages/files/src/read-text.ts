import { readFileSync, statSync } from 'node:fs';
import { FlintError, isMissing } from './error.ts';
import { whenFree } from './held.ts';
import { type DecodedText, decodeText } from './text.ts';

/** A user's text file, or undefined when there is none. */
export function readText(file: string): DecodedText | undefined {
  try {
    // Reading a FIFO would block for ever.
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (!stats.isFile()) throw new FlintError(`${file} is not a regular file.`, 'Move it out of the way.');
    return decodeText(whenFree(() => readFileSync(file)));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}
