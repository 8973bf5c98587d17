import parseString from '@iarna/toml/parse-string.js';
import { FlintError, messageOf } from './error.ts';

export type TomlTable = Record<string, unknown>;

export function parseToml(text: string, file: string): TomlTable {
  const source = text.replace(/\r\n?/g, '\n');
  try {
    // The clone drops the parser's symbol keys.
    return structuredClone(parseString(source));
  } catch (error) {
    const { pos = 0 } = error as { pos?: number };
    // The parser wants white space after a bare date, and takes a space for the start of its time: { due = 2026-03-04 }.
    const read = source.slice(0, pos);
    const mended = read.replace(/(?<=\d{4}-\d\d-\d\d) ?(?=[\]},]$)/, '\t');
    if (mended !== read && messageOf(error).startsWith('Incomplete datetime'))
      return parseToml(mended + source.slice(pos), file);
    const index = (error as { line?: number }).line ?? 0;
    const line = source.split('\n')[index] ?? '';
    const reason = messageOf(error).replace(/ at row \d+[\s\S]*/, '');
    throw new FlintError(
      `${file}, line ${index + 1}, is not valid TOML: ${reason}\n  ${line.slice(0, 200)}`,
      fixFor(line),
    );
  }
}

function fixFor(line: string): string {
  if (line.startsWith('```')) return 'Remove the ``` lines; they belong to the page that this was copied from.';
  if (/[“”‘’]/.test(line)) return 'Replace the curly quotes with straight ones (").';
  if (/(?![ \t])[\p{Zs}\p{Cf}\p{Cc}]/u.test(line)) {
    return 'That line holds an invisible character, such as a no-break space. Type the line again.';
  }
  if (/"[^"]*\\/.test(line)) return "A backslash inside double quotes starts an escape: use 'single quotes'.";
  return 'Correct that line. Text needs quotes, and a key or [table] may appear only once.';
}
