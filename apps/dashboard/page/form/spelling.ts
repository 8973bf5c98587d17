// How the values of a hook are typed into the fields of the form, and shown there.
import type { JsonValue } from '@flint/api/hooks';

export interface Spelling {
  show(value: unknown): string;
  /** Undefined for a field that is left empty. */
  read(text: string): JsonValue | undefined;
}

/** A comma is part of a value inside quotes, a [[link]], or the braces of a glob or a template. */
const ITEM = /\s*"(?:\\.|[^"\\])*"\s*(?=,|$)|(?:\[\[.*?\]\]|\{\{.*?\}\}|\{%.*%\}|\{.*?\}|[^,])+/gs;

export const TEXT: Spelling = {
  show: (value) => (value === undefined ? '' : String(value)),
  read: (text) => (text.trim() === '' ? undefined : text),
};

export const LINE: Spelling = { show: TEXT.show, read: (text) => TEXT.read(text.trim()) };

/** A number, or else text such as a duration or a date. */
export const NUMBER: Spelling = {
  show: TEXT.show,
  read: (text) => (/^\s*-?\d*\.?\d+\s*$/.test(text) ? Number(text) : LINE.read(text)),
};

/** One value, or several with commas between them. */
export const VALUES: Spelling = {
  show: (value) =>
    [value ?? []]
      .flat()
      .map((item) => (isPlainItem(String(item)) && typeof item !== 'object' ? item : JSON.stringify(item)))
      .join(', '),
  read(text) {
    const items = itemsOf(text);
    return items.length > 1 ? items : items[0];
  },
};

/** What reads as JSON keeps its type: `3`, `true`, `["a", "b"]`. All else is text. */
export const TYPED: Spelling = {
  show(value) {
    if (value === undefined) return '';
    const isPlain = typeof value === 'string' && !value.includes('\n') && TYPED.read(value) === value;
    return isPlain ? value : JSON.stringify(value);
  },
  read(typed) {
    const text = typed.trim();
    // [[2026]] is a link, and 1.10 is a version.
    const value = text.startsWith('[[') ? undefined : parsed(text);
    return value === undefined || (typeof value === 'number' && String(value) !== text) ? LINE.read(text) : value;
  },
};

function itemsOf(text: string): string[] {
  const items = (text.match(ITEM) ?? []).map((item) => item.trim()).filter(Boolean);
  return items.map((item) => (item.startsWith('"') ? String(parsed(item) ?? item) : item));
}

/** Whether it reads back as itself, whatever stands beside it. */
function isPlainItem(text: string): boolean {
  return !/[\n"]/.test(text) && itemsOf(`${text}, ]]%}}`)[0] === text;
}

/** Undefined, too, for what holds a null, which TOML cannot say. */
function parsed(text: string): JsonValue | undefined {
  try {
    let hasNull = false;
    const value = JSON.parse(text, (_, item) => {
      hasNull ||= item === null;
      return item;
    });
    return hasNull ? undefined : value;
  } catch {
    return undefined;
  }
}
