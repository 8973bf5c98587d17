// Edits of one hook's table, line by line, which leave every other line as it is. They know only tables that have a
// header; `editToml` checks each result, and falls back on its patcher.

import { keyText, tomlEntry } from '@flint/files/toml-layout';
import { STRING_OR_COMMENT } from '@flint/files/toml-outline';
import { Place } from './places.ts';

export interface TablePlace {
  on: string;
  index: number;
}

export function tableText(on: string, table: object): string {
  const entries = Object.entries(table).map(([key, value]) => {
    // A shell command is easier to read, and to edit, without backslashes.
    const isLiteral =
      key === 'command' && typeof value === 'string' && /["\\]/.test(value) && !/['\p{Cc}]/u.test(value);
    return isLiteral ? `${key} = '${value}'` : tomlEntry(key, value);
  });
  return [`[[hooks.${keyText(on)}]]`, ...entries, ''].join('\n');
}

/** A lone `[hooks.<on>]` becomes `[[hooks.<on>]]`, which alone may be repeated. */
export function withTable(text: string, on: string, table: object): string {
  const { lines, eol, header } = locate(text, { on, index: 0 });
  const written = lines[header];
  if (written && !/^\s*\[\[/.test(written)) lines[header] = written.replace(/\[[^\]]*\]/, '[$&]');
  const gap = lines.at(-1)?.trim() ? eol : '';
  return ended(lines.join(''), eol) + gap + tableText(on, table).replaceAll('\n', eol);
}

/** Lines of comment stay: nobody can tell whether one is about this hook, the next, or the file. */
export function withoutTable(text: string, place: TablePlace): string {
  const { lines, header, end, isCode } = locate(text, place);
  const kept = lines.slice(header, end).filter((_, offset) => !isCode(header + offset));
  const above = lines.slice(0, header);
  while (kept[0]?.trim() === '' && !above.at(-1)?.trim()) kept.shift();
  const below = [...kept, ...lines.slice(end)];
  if (below.length === 0 && !above.at(-1)?.trim()) above.pop();
  return [...above, ...below].join('');
}

/** The old table's comments follow the new one, each on a line of its own. */
export function withOtherTable(text: string, place: TablePlace, table: object): string {
  const { lines, eol, header, end, isCode } = locate(text, place);
  const kept = lines.slice(header, end).filter((_, offset) => !isCode(header + offset));
  const code = lines.slice(header, end).filter((_, offset) => isCode(header + offset));
  const trailing = (code.join('').match(STRING_OR_COMMENT) ?? []).flatMap((part) =>
    part.startsWith('#') ? part + eol : [],
  );
  const written = tableText(place.on, table).replaceAll('\n', eol);
  // A lone `[hooks.<on>]` stays one.
  const own = /^\s*\[\[/.test(lines[header] ?? '') ? written : written.replace(/^\[(.*)\]/, '$1');
  return [...lines.slice(0, header), own, ...trailing, ...kept, ...lines.slice(end)].join('');
}

export function withKey(text: string, place: TablePlace, key: string, value: string | boolean): string {
  const { lines, code, eol, header, end, isCode } = locate(text, place);
  let last = header;
  for (let at = header + 1; at < end && !/^\s*\[/.test(code[at] ?? ''); at++) {
    const [entry, indent = ''] = new RegExp(`^(\\s*)["']?${key}["']?\\s*=\\s*\\w+`).exec(code[at] ?? '') ?? [];
    if (entry) return lines.with(at, indent + tomlEntry(key, value) + lines[at]?.slice(entry.length)).join('');
    if (isCode(at)) last = at;
  }
  const indent = /^\s*/.exec(code[last] ?? '')?.[0] ?? '';
  return lines.with(last, ended(lines[last] ?? '', eol) + indent + tomlEntry(key, value) + eol).join('');
}

function ended(text: string, eol: string): string {
  return text === '' || text.endsWith('\n') ? text : text + eol;
}

function locate(text: string, { on, index }: TablePlace) {
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  // Each line keeps its own end: appending to a CRLF file from a shell mixes the two kinds.
  const lines = text.split(/(?<=\n)/);
  // A line of a long string may look like a comment, a header or a key.
  const blanked = (part: string): string => part.split('\n').fill('""').join('\n');
  const code = text.replace(STRING_OR_COMMENT, (part) => (part.includes('\n') ? blanked(part) : part)).split('\n');
  const { line = 0, next = lines.length + 1 } = Place.topOf(text).hook(on, index).entry.header ?? {};
  const isCode = (at: number): boolean => /^\s*[^\s#]/.test(code[at] ?? '');
  return { lines, code, eol, header: line - 1, end: next - 1, isCode };
}
