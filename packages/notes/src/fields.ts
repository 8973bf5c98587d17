import { writtenTags } from './tag-text.ts';
import type { Frontmatter, JsonValue, Status } from './values.ts';

/** How the frontmatter spells a key. As in Obsidian, letter case makes no difference; the exact spelling wins. */
export function keyFor(frontmatter: Frontmatter, name: string): string {
  if (Object.hasOwn(frontmatter, name)) return name;
  const wanted = fold(name);
  return Object.keys(frontmatter).find((key) => fold(key) === wanted) ?? name;
}

/** The value of a key in any letter case. */
export function valueOfKey(frontmatter: Frontmatter, name: string): JsonValue {
  return ownValue(frontmatter, keyFor(frontmatter, name));
}

export function isTagsKey(key: string): boolean {
  return /^tags?$/i.test(key);
}

/** A value as it was written; absent is empty, and a list or table is JSON. */
export function textOf(value: JsonValue): string {
  if (value === null) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** The form in which values are compared: letter case, Unicode form and `[[ ]]` make no difference. */
export function comparable(value: JsonValue): string {
  return fold(
    textOf(value)
      .trim()
      .replace(/^\[\[(.*)\]\]$/s, '$1'),
  );
}

export function ownValue(table: object, key: string): JsonValue {
  return Object.hasOwn(table, key) ? ((table as Frontmatter)[key] ?? null) : null;
}

/** Quoting and the order of keys are no change. */
export function sameValue(a: JsonValue, b: JsonValue): boolean {
  if (a === b) return true;
  if (a === null || b === null || typeof a !== 'object' || typeof b !== 'object') return textOf(a) === textOf(b);
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && sameValue(ownValue(a, key), ownValue(b, key)));
}

/** A value with each text in it changed, however deep. */
export function mapText(value: JsonValue, change: (text: string) => string): JsonValue {
  if (typeof value === 'string') return change(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapText(item, change));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapText(item, change)]));
}

export function statusOf(frontmatter: Frontmatter): Status {
  const items = itemsOf(valueOfKey(frontmatter, 'status')).filter(Boolean);
  return items.length > 1 ? items : (items[0] ?? null);
}

export function sameStatus(a: Status, b: Status): boolean {
  return fold(textOf(a)) === fold(textOf(b));
}

/** The tags, each once and with one leading `#`, in the order written. */
export function tagsOf(frontmatter: Frontmatter): string[] {
  const tags = new Map<string, string>();
  for (const key of Object.keys(frontmatter).filter(isTagsKey)) {
    const value = frontmatter[key] ?? null;
    for (const item of writtenTags(typeof value === 'string' ? value : itemsOf(value))) {
      const name = item.replace(/^#+/, '');
      const folded = fold(name);
      if (name && !tags.has(folded)) tags.set(folded, `#${name}`);
    }
  }
  return [...tags.values()];
}

/** The frontmatter's tags, followed by the body's tags that are not among them. */
export function allTagsOf({ frontmatter, bodyTags = [] }: { frontmatter: Frontmatter; bodyTags?: string[] }): string[] {
  const tags = tagsOf(frontmatter);
  return [...tags, ...tagsMissingFrom(tags, bodyTags)];
}

/** Those of `tags` that are not among `known`. */
export function tagsMissingFrom(known: string[], tags: string[]): string[] {
  const keys = new Set(known.map(tagKey));
  return tags.filter((tag) => !keys.has(tagKey(tag)));
}

/** Equal for two spellings of one tag. */
export function tagKey(tag: string): string {
  return fold(tag.replace(/^#+/, ''));
}

function itemsOf(value: JsonValue): string[] {
  return (Array.isArray(value) ? value : [value]).map((item) => textOf(item).trim());
}

/** The form in which names are compared, as on a Mac's disk. */
export function fold(text: string): string {
  return text.normalize('NFC').toLowerCase();
}
