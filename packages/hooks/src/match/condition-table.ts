import { parseOffset } from '@flint/files/duration';
import { instantOf, localDay, type NoteDate, readDate, shiftDay } from '@flint/notes/dates';
import { comparable, fold, textOf } from '@flint/notes/fields';
import { isTable, type JsonValue } from '@flint/notes/values';
import { anyGlob } from './globs.ts';

export type Values = string | number | boolean | (string | number | boolean)[];

/** A matcher's value in table form. All of its keys must hold. */
export type ConditionTable = {
  not?: Values;
  like?: string | string[];
  exists?: boolean;
  lt?: string | number;
  lte?: string | number;
  gt?: string | number;
  gte?: string | number;
};

export type Expected = Values | ConditionTable;

/** `now` is what "today" and "now" mean. */
export type ValueTest = (value: JsonValue, now: number) => boolean;

type Comparison = 'lt' | 'lte' | 'gt' | 'gte';

const COMPARISONS: Record<Comparison, (order: number) => boolean> = {
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
};

/** A private-use character stands in for `/`, so that the `*` of a `like` glob matches slashes too. */
const SLASH = '\ue02f';

export function isConditionTable(expected: unknown): expected is ConditionTable {
  return isTable(expected);
}

export function boundsOf(table: ConditionTable): [key: Comparison, bound: string | number][] {
  return (Object.keys(COMPARISONS) as Comparison[]).flatMap((key) => {
    const bound = table[key];
    return bound === undefined ? [] : [[key, bound]];
  });
}

/**
 * Makes the test for one key. `anyOf` makes the test for plain values, which `not` inverts. `spell` normalises a text
 * before `like` is applied.
 */
export function testFor(
  expected: Expected,
  anyOf: (values: Values) => ValueTest,
  spell: (text: string) => string = (text) => text,
): ValueTest {
  if (!isConditionTable(expected)) return anyOf(expected);
  const { not, like = [], exists } = expected;
  const isRefused = not === undefined ? () => false : anyOf(not);
  const globs = [like].flat();
  const isLike = likeAny(globs.filter((glob) => !glob.startsWith('!')).map(spell));
  const isUnlike = likeAny(globs.filter((glob) => glob.startsWith('!')).map((glob) => spell(glob.slice(1))));
  const bounds = boundsOf(expected);
  return (value, now) => {
    const items = [value].flat().filter((item) => textOf(item).trim() !== '');
    if (isRefused(value, now) || exists === (items.length === 0)) return false;
    if (isUnlike && items.some((item) => isUnlike(spell(textOf(item))))) return false;
    if (!isLike && bounds.length === 0) return true;
    // One item must meet all conditions, or the list [1, 9] would count as lying between 3 and 5.
    return items.some((item) => (isLike?.(spell(textOf(item))) ?? true) && isWithin(item, bounds, now));
  };
}

function isWithin(item: JsonValue, bounds: ReturnType<typeof boundsOf>, now: number): boolean {
  const quantity = bounds.length > 0 ? quantityOf(item) : undefined;
  return bounds.every(([key, written]) => {
    const bound = boundOf(written, now);
    return quantity !== undefined && bound !== undefined && COMPARISONS[key](compare(quantity, bound));
  });
}

/** As with plain values, letter case and the `[[ ]]` around a link make no difference. */
function likeAny(globs: string[]): ((text: string) => boolean) | undefined {
  if (globs.length === 0) return undefined;
  const flat = (text: string): string => text.replaceAll('/', SLASH);
  const matches = anyGlob(
    globs.map((glob) => flat(comparable(glob)).replace(/\[\[|\]\]/g, (pair) => `\\${pair[0]}\\${pair[1]}`)),
  );
  return (text) => matches(flat(comparable(text))) || matches(flat(fold(text)));
}

/** The usual comparison: as text, without regard to letter case. Any item of a list may match. */
export function valueTest(expected: Expected): ValueTest {
  return testFor(expected, (values) => {
    const wanted = new Set([values].flat().map(comparable));
    return (value) => itemsOf(value).some((item) => wanted.has(comparable(item)));
  });
}

/** An empty list counts as absent. */
export function itemsOf(value: JsonValue): JsonValue[] {
  if (!Array.isArray(value)) return [value];
  return value.length === 0 ? [null] : value;
}

/** The values that are compared as they are written: the plain ones, or those after `not`. */
export function plainValuesOf(expected: Expected | undefined): (string | number | boolean)[] {
  return [(isConditionTable(expected) ? expected.not : expected) ?? []].flat();
}

/** What `lt`, `lte`, `gt` and `gte` can compare. */
export type Quantity = number | NoteDate;

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const DAY_SECONDS = 86_400;
const DAYS_FROM_TODAY: Record<string, number> = { yesterday: -1, today: 0, tomorrow: 1 };
/** Keeps a shifted date within the years that have four digits. */
const LONGEST_OFFSET_SECONDS = 900 * 365 * DAY_SECONDS;

/** A note's value as a number or a date. In a note, "today" is only a word. */
export function quantityOf(value: JsonValue): Quantity | undefined {
  if (typeof value === 'number') return value;
  if (typeof value === 'string' && NUMBER.test(value.trim())) return Number(value);
  const date = readDate(value);
  return date && 'day' in date ? date : undefined;
}

/** What a value is compared with, which may also be "today+3d" or "now-2h". */
export function boundOf(bound: string | number, now: number): Quantity | undefined {
  const [, base, shift] = /^(now|today|tomorrow|yesterday) ?([+-].*)?$/.exec(String(bound).trim().toLowerCase()) ?? [];
  if (!base) return quantityOf(bound);
  // The offset is read in its own letter case, so that "3M" is refused and not taken for three minutes.
  const seconds = shift ? parseOffset(String(bound).trim().slice(-shift.length)) : 0;
  if (seconds === undefined || Math.abs(seconds) > LONGEST_OFFSET_SECONDS) return undefined;
  if (base === 'now') return dateTimeAt(now + seconds * 1000);
  const days = Math.floor(seconds / DAY_SECONDS);
  const day = shiftDay(localDay(now), (DAYS_FROM_TODAY[base] ?? 0) + days);
  const rest = seconds - days * DAY_SECONDS;
  return rest === 0 ? { kind: 'date', day } : dateTimeAt(instantOf(day, '00:00') + rest * 1000);
}

/** Returns a number below, at or above zero, or NaN for a number and a date. A date without a time is its whole day. */
export function compare(a: Quantity, b: Quantity): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'number' || typeof b === 'number') return Number.NaN;
  if (a.kind === 'date-time' && b.kind === 'date-time') return a.time - b.time;
  return Number(a.day > b.day) - Number(a.day < b.day);
}

function dateTimeAt(time: number): NoteDate {
  return { kind: 'date-time', day: localDay(time), time };
}
