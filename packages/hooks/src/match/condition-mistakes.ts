import { type Failure, FlintError } from '@flint/files/error';
import { instantOf, readDate } from '@flint/notes/dates';
import { boundOf, boundsOf, type ConditionTable, compare } from './condition-table.ts';

/** Why no value can ever satisfy a table, if that is so. */
export function conditionMistake(table: ConditionTable): Failure | undefined {
  const bounds = boundsOf(table);
  if (Object.keys(table).length === 0) {
    return { message: 'the table is empty.', fix: 'Give it a key, as in { not = "done" }.' };
  }
  if (table.like === '') return { message: 'the glob is empty.', fix: 'Write one such as "https://*".' };
  const needsValue = [table.like ?? []].flat().some((glob) => !glob.startsWith('!')) || bounds.length > 0;
  if (table.exists === false && (needsValue || [table.not].flat().includes(''))) {
    return { message: 'it asks for a value, and for none.', fix: 'Remove "exists", or the other keys.' };
  }
  for (const [, bound] of bounds) if (boundOf(bound, 0) === undefined) return notComparable(bound);
  for (const [at, [key, bound]] of bounds.entries()) {
    for (const [otherKey, other] of bounds.slice(at + 1)) {
      const both = `${key} = ${JSON.stringify(bound)} and ${otherKey} = ${JSON.stringify(other)}`;
      if (typeof boundOf(bound, 0) !== typeof boundOf(other, 0)) {
        return { message: `${both} mix a number and a date.`, fix: 'Make both numbers, or both dates.' };
      }
      const isRange = key.startsWith('lt') && otherKey.startsWith('gt');
      if (isRange && isAlwaysEmpty(other, bound, key === 'lte' && otherKey === 'gte')) {
        return { message: `nothing is both ${both}.`, fix: 'For values outside a range, write two hooks.' };
      }
    }
  }
  return undefined;
}

function notComparable(bound: string | number): Failure {
  const date = readDate(bound);
  const why = date && 'why' in date ? date.why : 'is neither a number nor a date';
  return {
    message: `${JSON.stringify(bound)} ${why}.`,
    fix: 'Compare with a number, or a date such as "2026-03-04", "today", "today+3d" or "now-2h".',
  };
}

/** A range with "today" in it moves, so it is tried at the start of an early day and at the end of a late one. */
function isAlwaysEmpty(lower: string | number, upper: string | number, isClosed: boolean): boolean {
  return [instantOf('1971-01-01', '00:00'), instantOf('9000-01-01', '23:59')].every((now) => {
    const [low = 0, high = 0] = [boundOf(lower, now), boundOf(upper, now)];
    const isAlike = typeof low === 'number' || typeof high === 'number' || low.kind === high.kind;
    const order = compare(low, high);
    return order > 0 || (order === 0 && isAlike && !isClosed);
  });
}

const OPERATORS = { '!=': 'not', '~=': 'like', '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' } as const;

/** One entry of a matcher's `where`, as typed on the command line: `status=done`, `status!=done`, `due<=today`. */
export function parseFieldFilter(text: string): [key: string, expected: string | ConditionTable] {
  // The first = ends the key, so a value may hold any sign.
  const [, name = '', operator, value = ''] =
    /^([^=]*?)([!~<>]?=)(.*)$/s.exec(text) ?? /^(.*?)([<>])(.*)$/s.exec(text) ?? [];
  const key = name.trim();
  if (key === '') {
    throw new FlintError(
      `"${text}" is not key=value, nor a comparison.`,
      `Write it as status=done, status!=done or 'due<=today'. A shell needs the quotes around < and >.`,
      { code: 'invalid_input' },
    );
  }
  if (operator === '=') return [key, value];
  const table = { [OPERATORS[operator as keyof typeof OPERATORS]]: value.trim() };
  const mistake = conditionMistake(table);
  if (mistake)
    throw new FlintError(`"${text}" can never hold: ${mistake.message}`, mistake.fix, { code: 'invalid_input' });
  return [key, table];
}
