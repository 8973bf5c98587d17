// Hooks and events in a few words. The dashboard's page imports this file, so it must not lead to Node's own modules.

import { inlineToml } from '@flint/files/toml-layout';
import { isTable } from '@flint/notes/values';
import type { Provenance } from './events/event.ts';
import type { ConditionTable, Expected } from './match/condition-table.ts';
import type { MatcherSpec } from './match/matcher.ts';

const SIGNS: Record<string, string> = { lt: '<', lte: '<=', gt: '>', gte: '>=' };

/** A matcher in a few words; empty for one that takes all. */
export function matcherText({ where = {}, ...keys }: MatcherSpec): string {
  const spell = (value: unknown): string => (value === '' ? '(absent)' : String(value));
  const spelled = (expected: Expected, sign = ''): string =>
    isTable(expected) ? conditionText(expected, spell) : sign + [expected].flat().map(spell).join(' or ');
  return [
    ...Object.entries(keys).map(([key, expected]) => `${key} ${spelled(expected)}`),
    ...Object.entries(where).map(([key, expected]) => `where ${key} ${spelled(expected, '= ')}`),
  ].join(', ');
}

/** A table of conditions in a few words, such as `>= 2 and not 5`. */
export function conditionText(table: ConditionTable, spell: (value: string | number | boolean) => string): string {
  return Object.entries(table)
    .flatMap(([key, value]) => {
      const values = [value].flat().map(spell);
      if (key === 'exists') return value ? 'present' : 'absent';
      if (key === 'not') return values.map((each) => `not ${each}`);
      return `${SIGNS[key] ?? key} ${values.join(' or ')}`;
    })
    .join(' and ');
}

/** Who made a change, in a few words. */
export function sourceText({ source = 'editor', cause }: Provenance): string {
  return cause ? `${source}: ${cause.hook}, run ${cause.run}` : source;
}

/** A hook's command, or its actions as the configuration has them, one a line. */
export function workText({ command, actions = [] }: { command: string; actions?: object[] }): string {
  return command || actions.map(inlineToml).join('\n');
}
