// What templates and careless tools leave in a `tags` property.

/** Stands for each character of template code. It is no character of any script. */
const HIDDEN = '\uffff';
const BETWEEN_ITEMS = '\0';
/** YAML divides code at its commas, so it may run over several items. Code that is never closed ends with its item. */
const CODE = /<%.{0,500}?%>|\{\{.{0,500}?\}\}|(?:<%|\{\{)[^\0]*/gs;
/** A list in brackets, which `[[a link]]` is not, or else one word or one item. */
const PIECE_OF_TEXT = /(\[[^[\]]*\])(?=[\s,]|$)|[^\s,]+/g;
const PIECE_OF_LIST = /(\[[^[\]]*\])(?=\0|$)|[^\0]+/g;
const ITEM_IN_BRACKETS = /(["'])[^\0]{0,200}?\1(?=[\s,\0]|$)|[^\s,\0]+/g;

/** The items at their own length, with template code hidden, so that its spaces and commas divide nothing. */
export function hideCode(items: string[]): string[] {
  if (!items.some((item) => /<%|\{\{/.test(item))) return items;
  return joined(items)
    .replace(CODE, (code) => code.replace(/[^\0]/g, HIDDEN))
    .split(BETWEEN_ITEMS);
}

export function hasHiddenCode(text: string): boolean {
  return text.includes(HIDDEN);
}

/** Edits a text while its code is hidden, which is `hidden`. The edit must keep all of that code, in its order. */
export function editAroundCode(text: string, hidden: string, edit: (hidden: string) => string): string {
  const code = text.split('').filter((_, index) => hidden[index] === HIDDEN);
  let next = 0;
  return edit(hidden).replaceAll(HIDDEN, () => code[next++] ?? '');
}

/**
 * The words of a text, or the items of a list, with each list that was saved as text ("['a', 'b']") taken apart.
 * Template code stays whole.
 */
export function tagItems(value: string | string[]): { items: string[]; hadList: boolean } {
  const whole = joined([value].flat());
  const hidden = joined(hideCode([value].flat()));
  const items: string[] = [];
  let hadList = false;
  for (const { 0: piece, 1: list, index } of hidden.matchAll(Array.isArray(value) ? PIECE_OF_LIST : PIECE_OF_TEXT)) {
    if (list === undefined) {
      items.push(whole.slice(index, index + piece.length));
      continue;
    }
    hadList = true;
    for (const { 0: item, 1: quote = '', index: offset } of list.slice(1, -1).matchAll(ITEM_IN_BRACKETS)) {
      const start = index + 1 + offset;
      items.push(whole.slice(start + quote.length, start + item.length - quote.length).trim());
    }
  }
  return { items, hadList };
}

/** The tags as they are written. A word with code in it, as `project/{{title}}`, is not yet one. */
export function writtenTags(value: string | string[]): string[] {
  // Plain tags need none of the work below, which would double the time that reading a note's tags takes.
  const texts = typeof value === 'string' ? [value] : value;
  if (!texts.some((text) => /<%|\{\{|\[/.test(text))) return typeof value === 'string' ? value.split(/[\s,]+/) : value;
  return hideCode(tagItems(value).items).flatMap((item) =>
    hasHiddenCode(item) ? item.split(/[\s,]+/).filter((word) => !hasHiddenCode(word)) : item,
  );
}

function joined(items: string[]): string {
  return items.map((item) => item.replaceAll(BETWEEN_ITEMS, ' ')).join(BETWEEN_ITEMS);
}
