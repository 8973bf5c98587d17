import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { comparable, fold, isTagsKey, keyFor, ownValue, sameValue, tagKey, tagsOf, textOf } from '../fields.ts';
import { editAroundCode, hasHiddenCode, hideCode, tagItems } from '../tag-text.ts';
import { type Frontmatter, isTable, type JsonValue } from '../values.ts';
import { parseYaml } from '../yaml.ts';

const ALWAYS_LISTS = ['tags', 'aliases', 'cssclasses'];
const WIKI_LINK = /\[\[[^[\]]+\]\]/g;

/** A value as typed after `key=`: a number, true or false, a [list], nothing, or else the very text. */
export function typedValue(text: string): JsonValue {
  if (text === '') return null;
  if (!/^(?:true|false|-?\d[\d.]*|\[.*\])$/.test(text) || /\]\s+#/.test(text)) return text;
  // Inside the brackets, #tag and [[Note]] are text, which to YAML they are not.
  return attempt(() => parseYaml(text.replace(/(?<=[[,]\s*)#[^\s,\]"']+/g, '"$&"'))) ?? text;
}

/**
 * Undefined removes the property. A list stays a list, and one of `listKeys` becomes one, as do those that Obsidian
 * reads only as lists.
 */
export function withProperty(
  frontmatter: Frontmatter,
  name: string,
  value: JsonValue | undefined,
  listKeys: readonly string[] = [],
): Frontmatter {
  const key = keyFor(frontmatter, name);
  if (value === undefined) return Object.fromEntries(Object.entries(frontmatter).filter(([other]) => other !== key));
  const isDeclared = value !== null && [...ALWAYS_LISTS, ...listKeys].some((other) => fold(other) === fold(key));
  const isList = (isDeclared || Array.isArray(frontmatter[key])) && !isTable(value);
  return { ...frontmatter, [key]: isList ? itemsFor(key, value) : value };
}

/** A value as the items of a list. A comma divides only tags and links, since other text may hold one. */
export function itemsFor(key: string, value: JsonValue): JsonValue[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== 'string') return value === null ? [] : [value];
  if (/^[\s,]*$/.test(value.replace(WIKI_LINK, ''))) return value.match(WIKI_LINK) ?? [];
  return isTagsKey(key) ? tagItems(value).items : [value];
}

/** New tags are spelled like those already there: with or without `#`, in a list or in one string. */
export function withTags(frontmatter: Frontmatter, tags: string[]): Frontmatter {
  return tags.reduce(withTag, frontmatter);
}

function withTag(frontmatter: Frontmatter, tag: string): Frontmatter {
  const refusal = (fix: string): FlintError => new FlintError(`"${tag}" is not a tag.`, fix, { code: 'invalid_input' });
  if (!/^#?[^\s,#]+$/.test(tag)) throw refusal('Give each tag as its own word, with no spaces or commas.');
  if (!hasTag({ tags: tag }, tag)) throw refusal('Give it without brackets or template code.');
  if (hasTag(frontmatter, tag)) return frontmatter;
  const key = Object.keys(frontmatter).find(isTagsKey) ?? 'tags';
  const old = withRealList(frontmatter[key] ?? '');
  const items = Array.isArray(old) ? old : old === '' ? [] : [old];
  const last = textOf(items.at(-1) ?? null);
  const spelled = last === '' ? tag : tag.replace(/^#?/, last.startsWith('#') ? '#' : '');
  const [hidden = ''] = typeof old === 'string' ? hideCode([old]) : [];
  const separator = (/\s*,\s*/.exec(hidden) ?? /\s+/.exec(hidden.trim()))?.[0];
  if (typeof old !== 'string' || !separator) return { ...frontmatter, [key]: [...items, spelled] };
  const text = old.replace(/[\s,]+$/, '') + separator + spelled;
  // Code that is never closed would take in what follows it.
  return { ...frontmatter, [key]: hasTag({ tags: text }, tag) ? text : [...tagItems(old).items, spelled] };
}

function hasTag(frontmatter: Frontmatter, tag: string): boolean {
  return tagsOf(frontmatter).some((known) => tagKey(known) === tagKey(tag));
}

/** Tags with a list that was saved as text become a list; others stay as they are. */
function withRealList(value: JsonValue): JsonValue {
  const old = Array.isArray(value) ? value : [];
  const { items, hadList } = tagItems(typeof value === 'string' ? value : old.map((item) => textOf(item).trim()));
  const asWritten = new Map(old.map((item) => [textOf(item), item]));
  return hadList ? items.map((item) => asWritten.get(item) ?? item) : value;
}

export function withoutTags(frontmatter: Frontmatter, tags: string[]): Frontmatter {
  const unwanted = new Set(tags.map(tagKey));
  const stays = (text: string): boolean => hasHiddenCode(text) || !unwanted.has(tagKey(text.trim()));
  const fromText = (text: string, hidden: string): string =>
    // An item between commas may hold spaces, and is kept as written.
    editAroundCode(text, hidden, (rest) => withoutParts(withoutParts(rest, /(\s*,\s*)/, stays), /([\s,]+)/, stays));
  const fromList = (items: JsonValue[]): JsonValue[] =>
    hideCode(items.map(textOf)).flatMap((hidden, index) => {
      const item = items[index] ?? null;
      if (typeof item === 'string' && hasHiddenCode(hidden)) return [fromText(item, hidden)];
      return stays(hidden) ? [item] : [];
    });
  const without = (written: JsonValue): JsonValue => {
    const value = withRealList(written);
    if (Array.isArray(value)) {
      const rest = fromList(value);
      return sameValue(rest, value) ? written : rest;
    }
    const text = textOf(value);
    const rest = fromText(text, hideCode([text])[0] ?? '');
    return rest === text ? value : rest || null;
  };
  return Object.fromEntries(
    Object.entries(frontmatter).map(([key, value]) => [key, isTagsKey(key) ? without(value) : value]),
  );
}

/** Drops each part with one separator: the one that is no comma, if they differ. `separator` must capture. */
function withoutParts(text: string, separator: RegExp, stays: (part: string) => boolean): string {
  const pieces = text.split(separator);
  for (let index = pieces.length - 1; index >= 0; index -= 2) {
    if (stays(pieces[index] ?? '')) continue;
    const takesNext = index === 0 || (pieces[index - 1]?.includes(',') && pieces[index + 1]?.includes(',') === false);
    pieces.splice(takesNext ? index : index - 1, 2);
  }
  return pieces.join('');
}

/** Adds the items that the list lacks. Text that is there becomes the first item. */
export function withItems(frontmatter: Frontmatter, name: string, value: JsonValue): Frontmatter {
  const key = keyFor(frontmatter, name);
  if (isTagsKey(key)) return withTagItems(frontmatter, key, itemsFor(key, value).map(textOf));
  const old = listAt(frontmatter, key);
  const items = [...old];
  for (const item of itemsFor(key, value)) {
    if (!items.some((other) => fold(textOf(other)) === fold(textOf(item)))) items.push(item);
  }
  return items.length === old.length ? frontmatter : { ...frontmatter, [key]: items };
}

/** Removes items as they are spelled, or else as a matcher compares them: `books` removes `[[Books]]`. */
export function withoutItems(frontmatter: Frontmatter, name: string, value: JsonValue): Frontmatter {
  const key = keyFor(frontmatter, name);
  const asTags = (tags: JsonValue): string[] => textOf(tags).split(/\s*,\s*/);
  if (isTagsKey(key)) return withoutTags(frontmatter, [value].flat().flatMap(asTags));
  const old = listAt(frontmatter, key);
  const items = itemsFor(key, value).reduce<JsonValue[]>((rest, item) => {
    const form = old.some((other) => textOf(other) === textOf(item)) ? textOf : comparable;
    return rest.filter((other) => form(other) !== form(item));
  }, old);
  if (items.length === old.length) return frontmatter;
  return { ...frontmatter, [key]: Array.isArray(frontmatter[key]) ? items : null };
}

function withTagItems(frontmatter: Frontmatter, key: string, tags: string[]): Frontmatter {
  const tagged = withTags(frontmatter, tags);
  const value = tagged[key];
  // "ai, machine learning" may be two tags or three, so it stays text.
  if (tagged === frontmatter || typeof value !== 'string') return tagged;
  const isAmbiguous = value.includes(',') && /[^\s,]\s+[^\s,]/.test(value);
  return isAmbiguous ? tagged : { ...tagged, [key]: itemsFor(key, value) };
}

function listAt(frontmatter: Frontmatter, key: string): JsonValue[] {
  const value = ownValue(frontmatter, key) ?? '';
  if (Array.isArray(value)) return value;
  if (typeof value === 'string') return value === '' ? [] : [value];
  throw new FlintError(
    `The property ${key} holds ${textOf(value).slice(0, 80)}, which is not a list.`,
    `Only a list has items to add or remove. Give it a whole new value, as in ${key}=[a, b].`,
    { code: 'invalid_input' },
  );
}
