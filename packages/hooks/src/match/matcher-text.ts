// The dashboard's page imports this by itself, so it may import nothing but types.
import type { MatcherSpec } from './matcher.ts';

/** A matcher in a few words; empty for one that takes all. */
export function matcherText({ where = {}, ...keys }: MatcherSpec): string {
  const spelled = (values: unknown): string =>
    [values]
      .flat()
      .map((value) => (value === '' ? '(absent)' : value))
      .join(' or ');
  return [
    ...Object.entries(keys).map(([key, values]) => `${key} ${spelled(values)}`),
    ...Object.entries(where).map(([key, values]) => `where ${key} = ${spelled(values)}`),
  ].join(', ');
}
