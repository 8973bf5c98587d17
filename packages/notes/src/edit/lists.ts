import { FlintError } from '@flint/files/error';
import { comparable, fold, textOf } from '../fields.ts';
import type { Frontmatter, JsonValue } from '../values.ts';
import { isTagsKey, itemsFor, keyFor, withoutTags, withTags } from './properties.ts';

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
  if (isTagsKey(key))
    return withoutTags(
      frontmatter,
      [value].flat().flatMap((tags) => textOf(tags).split(/\s*,\s*/)),
    );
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
  const value = Object.hasOwn(frontmatter, key) ? (frontmatter[key] ?? '') : '';
  if (Array.isArray(value)) return value;
  if (typeof value === 'string') return value === '' ? [] : [value];
  throw new FlintError(
    `The property ${key} holds ${textOf(value).slice(0, 80)}, which is not a list.`,
    `Only a list has items to add or remove. Give it a whole new value, as in ${key}=[a, b].`,
    { code: 'invalid_input' },
  );
}
