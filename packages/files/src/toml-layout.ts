// The patcher puts a new key under the next table's comment, and removes comments near what it removes. These work
// on lines instead, and may be wrong about odd files, so their result counts only if it parses to the expected data.
import type { TomlTable } from './toml-parse.ts';

const isComment = (line: string): boolean => line.trimStart().startsWith('#');
const isTable = (value: unknown): value is TomlTable => Object.prototype.toString.call(value) === '[object Object]';

/** `key = value` as a person would write it: tables inline, and a list of tables with one on each line. */
export function tomlEntry(key: string, value: unknown): string {
  const isTall = Array.isArray(value) && value.some(isTable);
  return `${keyText(key)} = ${isTall ? `[\n${value.map((item) => `  ${inlineToml(item)},\n`).join('')}]` : inlineToml(value)}`;
}

export function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : inlineToml(key);
}

export function inlineToml(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inlineToml).join(', ')}]`;
  // JSON's escapes are all valid in TOML, which also wants DEL escaped.
  if (!isTable(value)) return JSON.stringify(value).replaceAll('\x7f', '\\u007f');
  const entries = Object.entries(value).map(([key, item]) => `${keyText(key)} = ${inlineToml(item)}`);
  return `{ ${entries.join(', ')} }`;
}

/** Adds the keys that `after` has and `before` lacks, each below the last entry of its table. */
export function withNewEntries(source: string, before: TomlTable, after: TomlTable, path: string[] = []): string {
  let text = source;
  for (const [key, value] of Object.entries(after)) {
    const old = before[key];
    if (isTable(old) && isTable(value)) text = withNewEntries(text, old, value, [...path, key]);
    else if (old === undefined && path.length > 0) text = withEntry(text, path, tomlEntry(key, value));
  }
  return text;
}

function withEntry(text: string, path: string[], entry: string): string {
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const lines = text.split(eol);
  const header = `[${path.map(keyText).join('.')}]`;
  const start = lines.findIndex((line) => line.replace(/\s|#.*/g, '') === header);
  if (start < 0) return [text.trimEnd(), '', header, ...entry.split('\n'), ''].join(eol);
  const next = lines.findIndex((line, index) => index > start && line.trimStart().startsWith('['));
  const last = lines.slice(0, next < 0 ? undefined : next).findLastIndex((line) => line.trim() && !isComment(line));
  return lines.toSpliced(last + 1, 0, ...entry.split('\n')).join(eol);
}

/** Puts back the lines of comment that `source` had and `edited` lost. */
export function withLostComments(source: string, edited: string): string {
  const before = source.split('\n');
  const waiting = edited.split('\n');
  const lines: string[] = [];
  for (const [index, line] of before.entries()) {
    if (isComment(line) && !waiting.includes(line)) {
      lines.push(line);
      continue;
    }
    while (waiting[0] !== undefined && !before.includes(waiting[0], index)) lines.push(...waiting.splice(0, 1));
    if (waiting[0] === line) lines.push(...waiting.splice(0, 1));
  }
  return [...lines, ...waiting].join('\n');
}
