import { basename } from 'node:path';
import { FlintError } from './error.ts';
import { readText } from './read-text.ts';
import { encodingNotice } from './text.ts';
import { parseToml, type TomlTable } from './toml-parse.ts';

/** A TOML file in any common encoding, or undefined when there is none. */
export function readToml(file: string): TomlTable | undefined {
  const decoded = readText(file);
  return decoded && namingEncoding(file, () => parseToml(decoded.text, file));
}

/** Runs what parses or checks a file. If that fails and the file's encoding was guessed, the error says so. */
export function namingEncoding<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    const decoded = error instanceof FlintError && readText(file);
    const notice = decoded && encodingNotice(decoded, basename(file));
    if (notice && !error.message.includes(notice)) error.message += `\n${notice}`;
    throw error;
  }
}
