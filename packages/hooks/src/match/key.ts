import type { Failure } from '@flint/files/error';
import type { JsonValue } from '@flint/notes/values';
import type { ConditionTable, Expected, ValueTest } from './condition-table.ts';
import type { MatchFacts } from './matcher.ts';

/** All that Flint knows of one key of a matcher. To add a key, declare it in keys/ and give it a line in all-keys.ts. */
export interface MatcherKey {
  /** For the schema and the dashboard's form. */
  description: string;
  /** The events that take it, besides those that name it in their `matcherKeys`. */
  scope?: 'all' | 'notes';
  /** What is written after it. The default is `values`: one value, or a list of them. */
  takes?: 'values' | 'globs' | 'flag' | 'text' | 'properties';
  /** The conditions that it takes in a table, in place of a plain value. */
  conditions?: (keyof ConditionTable)[];
  /**
   * The event's value, or undefined if it has none. The default is the payload's key of the same name. `property` is
   * given if the key takes `properties`.
   */
  actual?(facts: MatchFacts, property: string): JsonValue | undefined;
  /** How the actual value is compared. The default is `valueTest`. */
  test?(expected: Expected): ValueTest;
  /** The property of the note that it looks at, if that is always the same one. */
  property?: string;
  /** It describes a change, so it is left out when a hook is applied to a note as it is. */
  needsChange?: true;
  /** Why a plain value can never match. */
  mistake?(value: string): string | undefined;
  /** Why a plain value can hardly be meant; by default `valueWarning`. Events come from the folders in `watch`. */
  warning?(text: string, watch: string[]): Failure | undefined;
}

export const ALL_CONDITIONS: (keyof ConditionTable)[] = ['not', 'like', 'exists', 'lt', 'lte', 'gt', 'gte'];

const SIGNS: Record<string, string> = { '!': 'not', '!=': 'not', '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' };
export const AS_TEXT = 'is compared as that very text.';

/** Warns of a value that is valid, but can hardly be what the user means. */
export function valueWarning(text: string): Failure | undefined {
  return listWarning(text) ?? textWarning(text);
}

/** Warns of a list that is written as one text. */
export function listWarning(text: string): Failure | undefined {
  if (!/,(?!\d{3}\b)/.test(text.replace(/\[\[.*?\]\]|\{.*?\}/g, ''))) return undefined;
  const items = text.split(',').flatMap((item) => (item.trim() ? JSON.stringify(item.trim()) : []));
  return { message: 'is one value, comma and all.', fix: `For any of several, write [${items.join(', ')}].` };
}

/** Warns of a comparison or glob that is written as a plain value. */
export function textWarning(text: string): Failure | undefined {
  const message = AS_TEXT;
  const [, sign = '', operand] = /^(!=?|[<>]=?) *([\p{L}\p{N}-][^<>]*|\[\[.*)$/u.exec(text) ?? [];
  if (operand) {
    const value = /^-?\d+(?:\.\d+)?$/.test(operand) ? operand : JSON.stringify(operand);
    return { message, fix: `Write { ${SIGNS[sign]} = ${value} }.` };
  }
  if (text === '*') return { message, fix: 'For any value, write { exists = true }.' };
  if (/^[^*]+\*$|^\*[^*]+\*?$/.test(text)) return { message, fix: `Write { like = ${JSON.stringify(text)} }.` };
  if (/^(?:today|now) ?[+-] ?\d/.test(text)) return { message, fix: `Write { gte = "${text}", lte = "${text}" }.` };
  return undefined;
}
