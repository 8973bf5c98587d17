import { durationOf } from '@flint/files/duration';
import { readDate } from '@flint/notes/dates';
import type { JsonValue } from '@flint/notes/values';
import type { EventHook } from '../config/model.ts';
import type { EventDraft } from '../events/event.ts';
import { conditionText } from '../summaries.ts';
import { boundOf, boundsOf, isConditionTable, quantityOf } from './condition-table.ts';
import { judge, type Verdict } from './judge.ts';

const LONGEST_VALUE = 200;

/** The matcher's verdict on one hook, with the same in words. */
export type Judgement = { hook: string; reason: string } & Verdict;

/** `now` stands in for the timestamp of an event that has none. */
export function judgementOf(hook: EventHook, event: EventDraft & { catchUp?: true }, now: number): Judgement {
  const verdict = judge(hook, event, now);
  const wait = hook.for > 0 ? `, once the change has stood for ${durationOf(hook.for)}` : '';
  const reason = verdict.fires ? whyFired(hook, event.type) + wait : whyMissed(verdict, hook);
  return { hook: hook.name, ...verdict, reason };
}

function whyFired({ conditions }: EventHook, type: string): string {
  if (conditions.length === 0) return `it takes every ${type}`;
  return conditions
    .map(({ key, expected }) => `${key} ${isConditionTable(expected) ? 'is' : 'matches'} ${wanted(expected)}`)
    .join(', ');
}

function whyMissed({ key, expected, actual }: Extract<Verdict, { fires: false }>, hook: EventHook): string {
  if (key === 'event' && actual === 'FileCreated' && hook.events.includes('FieldChanged')) {
    return `it waits for ${expected}, and a new note gives no FieldChanged, as it has no earlier values. For new notes, add a FileCreated hook with "where"`;
  }
  if (key === 'event' && hook.events.some((type) => type === actual)) return 'it has times of its own';
  if (key === 'event') return `it waits for ${expected}`;
  if (key === 'cause') return 'its own actions made this change';
  if (key === 'fields') return `nothing changed but ${[actual].flat().join(', ')}, which it sets itself`;
  if (key === 'enabled') return 'it is disabled';
  if (key === 'catch_up') return 'the change was made while the runtime was stopped, and it has catch_up = false';
  return `${key}: expected ${wanted(expected)}, actual ${shown(actual)}${whyIncomparable(expected, actual)}`;
}

function wanted(expected: JsonValue): string {
  return isConditionTable(expected) ? conditionText(expected, shown) : shown(expected);
}

function whyIncomparable(expected: JsonValue, actual: JsonValue): string {
  const [[, bound] = []] = isConditionTable(expected) ? boundsOf(expected) : [];
  if (bound === undefined || actual === null || actual === '' || Array.isArray(actual)) return '';
  const kind = typeof boundOf(bound, 0);
  if (typeof quantityOf(actual) === kind) return '';
  if (kind === 'number') return ', which is not a number';
  const date = readDate(actual);
  return `, which ${date && 'why' in date ? date.why : 'is not a date'}`;
}

function shown(value: JsonValue): string {
  if (value === null || value === '') return '(absent)';
  const json = JSON.stringify(value);
  return json.length > LONGEST_VALUE ? `${json.slice(0, LONGEST_VALUE)}…` : json;
}
