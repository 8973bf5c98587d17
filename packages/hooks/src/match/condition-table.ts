import { comparable, fold, textOf } from '@flint/notes/fields';
import type { JsonValue } from '@flint/notes/values';
import { isTable } from '../config/is-table.ts';
import { boundOf, compare, quantityOf } from './comparison.ts';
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
