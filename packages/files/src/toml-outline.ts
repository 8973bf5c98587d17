// Finds where the keys and tables of valid TOML stand. The parser tells neither lines nor the order of different tables.
import { parseToml } from './toml-parse.ts';

/** A key, a table, or an item of a list that is itself a list or a table. */
export interface TomlEntry {
  /** The line that first names it, counted from 1. */
  line: number;
  keys: Map<string, TomlEntry>;
  items: TomlEntry[];
  /** For a table with a header: the header's line, and that of the next header that is not of a table inside it. */
  header?: { line: number; next?: number };
}

/** Strings and comments, inside which no sign has its usual meaning. */
export const STRING_OR_COMMENT: RegExp =
  /"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*/g;
const TOKEN = new RegExp(`${STRING_OR_COMMENT.source}|[\\w-]+|[[\\]{},=\\n]`, 'g');

export function outlineOfToml(toml: string): TomlEntry {
  const text = toml.replace(/\r\n?/g, '\n');
  const top = entryAt(0);
  /** The tables from the top down to that of the last header. */
  let tables = [top];
  /** The lists and inline tables that are open. */
  const open: TomlEntry[] = [];
  /** The words since the last sign, which are the parts of a key if `=` or the end of a header follows. */
  let words: string[] = [];
  let assigned: TomlEntry | undefined;
  let line = 1;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const inner = open.at(-1);
    if (token === '[' || token === '{') {
      const opened = assigned ?? (inner && addItem(inner, line));
      if (opened) open.push(opened);
    } else if (inner && (token === ']' || token === '}')) open.pop();
    else if (token === ']' && words.length > 0) {
      const way = [top, ...descend(top, words, line, text[index + 1] === ']')];
      for (const table of tables) if (table.header && !way.includes(table)) table.header.next ??= line;
      (way.at(-1) as TomlEntry).header = { line };
      tables = way;
    }
    assigned = token === '=' ? descend(inner ?? tables.at(-1) ?? top, words, line).at(-1) : undefined;
    words = /^[\w"'-]/.test(token) ? [...words, token] : [];
    line += token.split('\n').length - 1;
  }
  return top;
}

/** The entries along a dotted key, which are made where they are missing. A list of tables stands for its last one. */
function descend(from: TomlEntry, words: string[], line: number, addsItem = false): TomlEntry[] {
  let table = from;
  return words.map((word, at) => {
    const key = /^["']/.test(word) ? String(parseToml(`key = ${word}`, '').key) : word;
    const entry = table.keys.get(key) ?? entryAt(line);
    table.keys.set(key, entry);
    table = addsItem && at === words.length - 1 ? addItem(entry, line) : (entry.items.at(-1) ?? entry);
    return table;
  });
}

function addItem(list: TomlEntry, line: number): TomlEntry {
  const item = entryAt(line);
  list.items.push(item);
  return item;
}

function entryAt(line: number): TomlEntry {
  return { line, keys: new Map(), items: [] };
}
