import { attempt } from '@flint/files/attempt';
import { findDisplaced } from './displaced.ts';
import { splitNote } from './fences.ts';
import { parseNote, propertiesIn } from './frontmatter.ts';
import { MAX_FRONTMATTER_BYTES } from './limits.ts';
import type { Frontmatter, JsonValue } from './values.ts';

const MOST_LINES = 20_000;
const MOST_PARSES = 1000;
/** How many lines that look like keys a text in quotes or a list in brackets may run over. */
const MOST_JOINED = 8;
const KEY = /^(?:"([^"]{1,200})"|'([^']{1,200})'|((?!- |<%|\{\{)[^\s"'#>|[{].{0,200}?))[ \t]{0,20}:(?:\s|$)/;
const KEY_WITHOUT_SPACE = /^([\p{L}_][\p{L}\p{N}_-]{0,200}):(?!\/\/)/u;
const BLANK_OR_COMMENT = /^\s*(?:#|$)/;
const CONTINUATION = /^(?:\s|-(?:\s|$)|[\]}])/;
/** A half-typed key, a mistyped fence, what is left of a merge conflict, or template code. */
const NO_VALUE = /^(?:[\p{L}\p{N}_-]+\s*$|---|\.\.\.|[<=>|]{7}|<%|\{\{)/u;

export interface ReadableProperties {
  values: Frontmatter;
  /** The keys that are there, or may be, and whose values cannot be told. */
  unread: string[];
}

/** Undefined for a key that cannot be read. */
type Readings = Map<string, JsonValue | undefined>;

/** The properties that a note will have once its broken or displaced frontmatter is repaired, as far as is certain. */
export function readableProperties(text: string): ReadableProperties {
  const { error, frontmatter } = parseNote(text);
  if (!error) return { values: frontmatter, unread: [] };
  const lines = text.split(/\r\n?|\n/, MOST_LINES);
  const [ours, theirs] = sidesOfMerge(lines);
  const readings = readNote(ours);
  if (theirs) {
    const others = readNote(theirs);
    for (const key of new Set([...readings.keys(), ...others.keys()])) {
      readings.set(key, agreed(readings.get(key), others.get(key)));
    }
  }
  const entries = [...readings];
  return {
    values: Object.fromEntries(entries.flatMap(([key, value]) => (value === undefined ? [] : [[key, value]]))),
    unread: entries.flatMap(([key, value]) => (value === undefined ? key : [])),
  };
}

function agreed(a: JsonValue | undefined, b: JsonValue | undefined): JsonValue | undefined {
  return JSON.stringify(a) === JSON.stringify(b) ? a : undefined;
}

/** The note as each side of its merge conflicts has it; without a whole conflict, just the note. */
function sidesOfMerge(lines: string[]): [string[], string[]?] {
  const ours: string[] = [];
  const theirs: string[] = [];
  const after: Record<string, string> = { '': '<', '<': '|=', '|': '=', '=': '>' };
  let part = '';
  for (const line of lines) {
    const marker = /^([<|=>])\1{6}(?: |$)/.exec(line)?.[1];
    if (marker && after[part]?.includes(marker)) {
      part = marker === '>' ? '' : marker;
      continue;
    }
    if (part === '' || part === '<') ours.push(line);
    if (part === '' || part === '=') theirs.push(line);
  }
  return part === '' && ours.length < lines.length ? [ours, theirs] : [lines];
}

function readNote(lines: string[]): Readings {
  const text = lines.join('\n');
  const parts = splitNote(text);
  if (parts.kind === 'closed') return readBlock(text.slice(parts.yamlStart, parts.yamlEnd), true);
  if (parts.kind === 'unclosed') return readBlock(text.slice(parts.yamlStart), false);
  const displaced = findDisplaced(text);
  if (!displaced) return new Map();
  const block = text.slice(displaced.start, displaced.end).trimEnd();
  return readBlock(block.slice(block.indexOf('\n') + 1, block.lastIndexOf('\n') + 1), true);
}

function readBlock(yaml: string, isClosed: boolean): Readings {
  const read = limitedReader();
  const whole = isClosed && read([yaml.replace(/\n$/, '')]);
  if (whole) return new Map(whole);

  const lines = withoutIndent(yaml.replace(/\n$/, '').split('\n'));
  const end = startOfBody(lines, isClosed);
  const entries = entriesOf(lines.slice(0, end));
  const readings: Readings = new Map();
  // A line that is wrongly indented, or lies where the body may have begun, may be a property too.
  const doubtful = lines.slice(end, isClosed ? undefined : end + lengthOfProperties(lines.slice(end)));
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index] ?? [];
    let found = read(entry);
    const mayRunOn = /:\s+["'[{]/.test(entry[0] ?? '');
    for (let more = 1; !found && mayRunOn && more <= MOST_JOINED && index + more < entries.length; more++) {
      found = read(entries.slice(index, index + more + 1).flat());
      if (found) index += more;
    }
    found ??= read(withoutStrayLines(entry))?.filter(([, value]) => value !== null);
    for (const [key, value] of found ?? []) {
      readings.set(key, readings.has(key) ? agreed(readings.get(key), value) : value);
    }
    if (found?.length) continue;
    const key = keyOf(entry[0] ?? '');
    if (key !== undefined) readings.set(key, undefined);
    doubtful.push(...entry);
  }
  for (const line of doubtful) {
    const key = keyOf(line.replace(/^[\s{]+/, ''));
    if (key !== undefined && !readings.has(key)) readings.set(key, undefined);
  }
  return readings;
}

/**
 * Makes a reader of YAML lines with a budget. It returns undefined for lines that are no properties, and for all lines
 * once the budget is spent.
 */
function limitedReader(): (lines: string[]) => [string, JsonValue][] | undefined {
  let parses = MOST_PARSES;
  let characters = 3 * MAX_FRONTMATTER_BYTES;
  return (lines) => {
    if (parses-- <= 0) return undefined;
    const yaml = `${lines.join('\n')}\n`;
    if (yaml.length > Math.min(characters, MAX_FRONTMATTER_BYTES)) return undefined;
    characters -= yaml.length;
    const properties = attempt(() => propertiesIn(yaml));
    return properties && Object.entries(properties);
  };
}

function keyOf(line: string): string | undefined {
  return (KEY.exec(line) ?? KEY_WITHOUT_SPACE.exec(line))?.slice(1).join('');
}

function withoutIndent(lines: string[]): string[] {
  const indent = /^\s*/.exec(lines.find((line) => !BLANK_OR_COMMENT.test(line)) ?? '')?.[0] ?? '';
  const isShared = lines.every((line) => line.startsWith(indent) || BLANK_OR_COMMENT.test(line));
  return isShared ? lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)) : lines;
}

/** A block that looks closed may lack its fence too, and end at a rule in the body. */
function startOfBody(lines: string[], isClosed: boolean): number {
  let gap: number | undefined;
  let last: string | undefined;
  for (const [index, line] of lines.entries()) {
    if (BLANK_OR_COMMENT.test(line)) {
      if (last !== undefined) gap ??= index;
      continue;
    }
    const isKey = keyOf(line) !== undefined;
    const endsList = line.startsWith('-') && gap !== undefined && !/^-|:\s*$/.test(last ?? '');
    if (!isKey && (endsList || !CONTINUATION.test(line))) {
      if (gap !== undefined || !isClosed) return gap ?? index;
    } else if (isKey && gap !== undefined && !isClosed) return gap;
    gap = undefined;
    last = line;
  }
  return lines.length;
}

function lengthOfProperties(lines: string[]): number {
  const isProse = (line: string): boolean =>
    !BLANK_OR_COMMENT.test(line) && !CONTINUATION.test(line) && keyOf(line) === undefined;
  const index = lines.findIndex(isProse);
  return index < 0 ? lines.length : index;
}

/** The lines of each top-level key. */
function entriesOf(lines: string[]): string[][] {
  const entries: string[][] = [];
  for (const line of lines) {
    if (entries.length === 0 || keyOf(line) !== undefined) entries.push([]);
    entries.at(-1)?.push(line);
  }
  return entries;
}

function withoutStrayLines(entry: string[]): string[] {
  return entry.slice(0, entry.findLastIndex((line) => !NO_VALUE.test(line) && !BLANK_OR_COMMENT.test(line)) + 1);
}
