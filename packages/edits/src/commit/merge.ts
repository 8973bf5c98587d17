import { FlintError } from '@flint/files/error';
import { decodeText, encodeText } from '@flint/files/text';
import { editNote } from '@flint/notes/edit/edit-note';
import { sameValue } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import type { Frontmatter, JsonValue } from '@flint/notes/values';
import { mergeText } from './merge-text.ts';

type Value = JsonValue | undefined;

const CONFLICT = Symbol('conflict');

/**
 * Makes in `current` the change that leads from `base` to `wanted`, and keeps what else has changed in it.
 * Undefined when both have changed the same property or the same words.
 */
export function mergeNote(base: Buffer, wanted: Buffer, current: Buffer): Buffer | undefined {
  if (current.equals(base) || current.equals(wanted)) return wanted;
  const decoded = decodeText(current);
  if (!encodeText(decoded).equals(current)) return undefined;
  try {
    const like = (bytes: Buffer): string => withLineEndsOf(decoded.text, decodeText(bytes).text);
    const text = mergeNoteText(like(base), like(wanted), decoded.text);
    return text === undefined ? undefined : encodeText({ ...decoded, text });
  } catch (error) {
    // The result cannot be spelled in this note's YAML or encoding.
    if (error instanceof FlintError) return undefined;
    throw error;
  }
}

/** Lines that merge cleanly can still make other YAML than either side meant, so the values decide. */
function mergeNoteText(baseText: string, wantedText: string, currentText: string): string | undefined {
  const [base, wanted, current] = [parseNote(baseText), parseNote(wantedText), parseNote(currentText)];
  const head = (text: string, { parts }: typeof base): string => text.slice(0, parts.bodyStart);
  const [baseHead, wantedHead, currentHead] = [
    head(baseText, base),
    head(wantedText, wanted),
    head(currentText, current),
  ];
  if (base.error || wanted.error) return mergeText(baseText, wantedText, currentText);
  const body = mergeText(base.body, wanted.body, current.body);
  if (body === undefined) return undefined;
  if (baseHead === wantedHead) return currentHead + body;
  const frontmatter = mergeProperties(base.frontmatter, wanted.frontmatter, current.frontmatter);
  if (frontmatter === CONFLICT || current.error) return undefined;
  const byLines = ifItReadsAs(mergeText(baseHead, wantedHead, currentHead), body, frontmatter);
  return byLines ?? editNote(currentHead + body, { frontmatter }, '');
}

function ifItReadsAs(head: string | undefined, body: string, frontmatter: Frontmatter): string | undefined {
  if (head === undefined) return undefined;
  const note = parseNote(head + body);
  return !note.error && note.body === body && sameValue(note.frontmatter, frontmatter) ? head + body : undefined;
}

function mergeProperties(base: Frontmatter, wanted: Frontmatter, current: Frontmatter): Frontmatter | typeof CONFLICT {
  const own = (table: Frontmatter, key: string): Value => (Object.hasOwn(table, key) ? table[key] : undefined);
  const merged: [string, JsonValue][] = [];
  for (const key of new Set([current, wanted, base].flatMap(Object.keys))) {
    const value = mergeValue(own(base, key), own(wanted, key), own(current, key));
    if (value === CONFLICT) return CONFLICT;
    if (value !== undefined) merged.push([key, value]);
  }
  return Object.fromEntries(merged);
}

function mergeValue(base: Value, wanted: Value, current: Value): Value | typeof CONFLICT {
  if (isSame(base, wanted) || isSame(wanted, current)) return current;
  if (isSame(base, current)) return wanted;
  if (!Array.isArray(current) || !(Array.isArray(base) || Array.isArray(wanted))) return CONFLICT;
  const itemsOf = (value: Value): JsonValue[] => (value === undefined || value === null ? [] : [value].flat());
  const has = (list: Value, item: JsonValue): boolean => itemsOf(list).some((other) => sameValue(other, item));
  const items = current.filter((item) => has(wanted, item) || !has(base, item));
  for (const [index, item] of itemsOf(wanted).entries())
    if (!has(base, item) && !has(items, item)) items.splice(index, 0, item);
  return items;
}

function isSame(a: Value, b: Value): boolean {
  return a === undefined || b === undefined ? a === b : sameValue(a, b);
}

/** Git and some editors convert all of a note's line ends, which is no change to its lines. */
function withLineEndsOf(model: string, text: string): string {
  const isCrlf = (each: string): boolean => each.includes('\r\n') && !/(?<!\r)\n/.test(each);
  if (isCrlf(model) && !text.includes('\r')) return text.replaceAll('\n', '\r\n');
  return isCrlf(text) && model.includes('\n') && !model.includes('\r') ? text.replaceAll('\r\n', '\n') : text;
}
