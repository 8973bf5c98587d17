import { FlintError } from '@flint/files/error';
import { conditionMistake } from './condition-mistakes.ts';
import type { ConditionTable } from './condition-table.ts';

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
