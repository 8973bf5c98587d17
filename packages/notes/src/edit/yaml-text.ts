import { attempt } from '@flint/files/attempt';
import { isScalar, parse, Scalar } from 'yaml';
import { isTable, type JsonValue } from '../values.ts';
import { parseYaml } from '../yaml.ts';

/** A value on one line. `like` is the node whose quoting it takes over; `inFlow` is inside brackets or braces. */
export function inlineYaml(value: JsonValue, like?: unknown, inFlow = false): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) {
    const items = value.map((item) => inlineYaml(item, undefined, true)).join(', ');
    // Two brackets together would read as a wiki-link.
    return items.startsWith('[') ? `[ ${items} ]` : `[${items}]`;
  }
  if (isTable(value)) {
    const pairs = Object.entries(value).map((pair) => pair.map((part) => inlineYaml(part, undefined, true)).join(': '));
    return `{${pairs.join(', ')}}`;
  }
  const text = String(value);
  const style = isScalar(like) ? like.type : undefined;
  if (style === Scalar.QUOTE_DOUBLE || /[\p{Cc}\u2028\u2029\ufeff]/u.test(text)) return doubleQuoted(text);
  if (style === Scalar.QUOTE_SINGLE) return `'${text.replaceAll("'", "''")}'`;
  if (typeof value !== 'string') return text;
  if (isSurelyText(text)) return text;
  // Where nothing was written before, 007 and 1.10 get quotes so that other readers of YAML keep them too.
  const readers =
    style === Scalar.PLAIN ? [parseYaml] : [parseYaml, (yaml: string) => parse(yaml, { logLevel: 'error' })];
  const isPlain = !/^[[{]/.test(text) && !(inFlow && /[,[\]{}]/.test(text));
  return isPlain && readers.every((read) => readsBack(read, text)) ? text : doubleQuoted(text);
}

/** The lines of a new property, laid out as Obsidian does. */
export function propertyLines(key: string, value: JsonValue): string[] {
  const below = blockLines(value);
  const rest = below.length > 0 || value === null ? '' : ` ${inlineYaml(value)}`;
  return [`${inlineYaml(key)}:${rest}`, ...below];
}

/** The lines below its key for a list or table that has something in it; else none. */
export function blockLines(value: JsonValue): string[] {
  if (Array.isArray(value)) return value.map((item) => `  - ${inlineYaml(item)}`);
  if (!isTable(value)) return [];
  return Object.entries(value).flatMap(([key, item]) => propertyLines(key, item).map((line) => `  ${line}`));
}

/** Whether this is plain words or a date, which every YAML parser reads back as written. */
function isSurelyText(text: string): boolean {
  return (
    /^(?:[a-z][\w/-]*|\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d)?)?)$/i.test(text) && !/^(?:null|true|false)$/i.test(text)
  );
}

function readsBack(read: (yaml: string) => JsonValue, text: string): boolean {
  const table = attempt(() => read(`key: ${text}`));
  return isTable(table) && table.key === text;
}

export function doubleQuoted(text: string): string {
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff]/g, escaped);
}
