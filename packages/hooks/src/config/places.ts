import { parseToml } from '@flint/files/toml-parse';

/** A table of the configuration, as a message names it. */
export interface Place {
  label: string;
  /** The line of a key in it, else of its header; 0 when it has no header. `from` is the first line to look at. */
  lineOf(key?: string, from?: number): number;
  /** The line of the next header that is not of a table inside this one, if any. */
  nextLine?: number;
  /** One table of the list under `key`, whether that is written inline or with headers. */
  item(key: string, index: number, name: string): Place;
}

interface Header {
  path: string[];
  line: number;
}

/** Strings and comments, inside which a bracket is no header. */
export const OPAQUE: RegExp = /"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*/g;

/** Finds where tables stand in valid TOML. The parser tells neither lines nor the order of different tables. */
export function placesIn(text: string): (path: string[], index?: number) => Place {
  const lines = text
    .replace(/\r\n?/g, '\n')
    .replace(OPAQUE, (part) => (part.includes('\n') ? part.replace(/[^\n]/g, '') : part))
    .split('\n');
  const headers = lines.flatMap((line, index): Header[] => {
    const path = headerPath(line);
    return path ? [{ path, line: index + 1 }] : [];
  });

  const code = lines.map((line) => line.replace(OPAQUE, ''));

  /** `start` is the table's own line. Its keys are looked for in the lines from `first` to just before `end`. */
  const placeAt = (path: string[], label: string, start: number, first: number, end?: number): Place => {
    const lineOf = (key?: string, from = 0): number => {
      if (key === undefined) return start;
      const top = Math.max(first, from);
      const at = lines.slice(top - 1, end && end - 1).findIndex((line) => mentions(line, key));
      return at < 0 ? start : top + at;
    };
    const item = (key: string, index: number, name: string): Place => {
      const inner = [...path, key];
      const own = headers.filter((each) => each.line > start && each.line < (end ?? Infinity) && isAt(each, inner));
      const listLine = lineOf(key);
      const starts = own.length > 0 ? own.map(({ line }) => line) : itemLines(code, listLine, key);
      const line = starts[index] ?? listLine;
      return placeAt(inner, `${label}, ${name}`, line, line, starts[index + 1] ?? end);
    };
    return { label, nextLine: end, lineOf, item };
  };

  return (path, index = 0) => {
    const start = headers.filter((each) => isAt(each, path))[index]?.line ?? 0;
    const next = headers.find((each) => each.line > start && !(each.path.length > path.length && isUnder(each, path)));
    const name = path.map((part) => (/^[\w-]+$/.test(part) ? part : JSON.stringify(part))).join('.');
    const label = path.length === 0 ? 'the top level' : path.length > 1 ? `[[${name}]]` : `[${name}]`;
    return placeAt(path, label, start, start + 1, next?.line);
  };
}

/** Whether a line has the word outside its strings and comments, or as a key in quotes. */
function mentions(line: string, key: string): boolean {
  const isKey = ({ 0: part, index }: RegExpExecArray): boolean =>
    part.slice(1, -1) === key && /^\s*=/.test(line.slice(index + part.length));
  return (
    line
      .replace(OPAQUE, '')
      .split(/[^\w-]+/)
      .includes(key) || [...line.matchAll(OPAQUE)].some(isKey)
  );
}

function isUnder(header: Header, path: string[]): boolean {
  return path.every((part, at) => header.path[at] === part);
}

function isAt(header: Header, path: string[]): boolean {
  return header.path.length === path.length && isUnder(header, path);
}

/** The line on which each inline table begins, in the list that opens after `key` on `line`. */
function itemLines(code: string[], line: number, key: string): number[] {
  const rest = code.slice(Math.max(line - 1, 0)).join('\n');
  const found: number[] = [];
  let [at, depth] = [line, 0];
  for (const [mark] of rest.slice(rest.indexOf(key)).matchAll(/[[\]{}\n]/g)) {
    if (mark === '{' && depth === 1) found.push(at);
    if (mark === '\n') at++;
    else if (mark === '[' || mark === '{') depth++;
    else if (--depth === 0) break;
  }
  return found;
}

function headerPath(line: string): string[] | undefined {
  if (!line.trimStart().startsWith('[')) return undefined;
  try {
    const path: string[] = [];
    for (let entry = Object.entries(parseToml(line, ''))[0]; entry; ) {
      path.push(entry[0]);
      entry = Array.isArray(entry[1]) ? undefined : Object.entries(entry[1] as object)[0];
    }
    return path;
  } catch {
    // The line starts with `[` but is part of a list.
    return undefined;
  }
}
