import { didYouMean } from '@flint/files/nearest-word';
import { isTable } from '@flint/notes/values';
import type { Place } from '../config/places.ts';
import { declarationOf, matcherKeysOf } from '../events/all.ts';
import type { EventType } from '../public-types.ts';
import { isTemplate, templateMistake } from '../templates/parse.ts';
import { ACTIONS, type Action, type ActionKind, commandOf, editsOwnNote, kindOf } from './all.ts';

const KINDS = Object.keys(ACTIONS) as ActionKind[];

/** The valid ones among a hook's `actions`. `events` are those that the hook runs for. */
export function readActions(tables: unknown[], events: EventType[], selectsNotes: boolean, hook: Place): Action[] {
  return tables.flatMap((table, index) => {
    const place = hook.at('actions').item(index, `action ${index + 1}`);
    const action = readAction(table, place);
    if (!action) return [];
    for (const [key, why] of faultsOf(action, events)) place.report(key, why);
    if (events.includes('Schedule') && !selectsNotes && editsOwnNote(action)) {
      const why = `a Schedule without a matcher has no note for "${action.kind}" to work on.`;
      place.report(action.kind, `${why} Add a matcher, or name a note with note = "…".`);
    }
    return action;
  });
}

function readAction(table: unknown, place: Place): Action | undefined {
  const names = isTable(table) ? Object.keys(table) : [];
  const [kind, second] = KINDS.filter((each) => names.includes(each));
  if (kind && !second) {
    const keys = place.check(ACTIONS[kind].schema, table);
    return keys && ({ kind, keys } as Action);
  }
  const isOption = (name: string): boolean => KINDS.some((each) => name in ACTIONS[each].schema.shape);
  const unknown = names.find((name) => !isOption(name));
  const all = `The actions are ${KINDS.join(', ')}.`;
  if (second) place.report(second, `"${kind}" and "${second}" are two actions. Give each its own { }.`);
  else if (unknown) place.report(unknown, `unknown action "${unknown}". ${didYouMean(unknown, KINDS) || all}`);
  else place.report(undefined, `this must be a table such as { set = { status = "done" } }. ${all}`);
  return undefined;
}

function* faultsOf(action: Action, events: EventType[]): Generator<[key: string, why: string]> {
  const { kind, keys } = action;
  if (editsOwnNote(action) && events.length > 0 && events.every(leavesNoNote)) {
    yield [kind, `${events.join(' or ')} leaves no note for "${kind}" to work on. Name one with note = "…".`];
  }
  yield* kindOf(action).faults?.(keys) ?? [];
  if (commandOf(action) !== undefined) return;
  for (const [key, value] of Object.entries(keys))
    for (const why of templateFaults(value)) yield [key, `in "${key}", ${why}`];
}

function leavesNoNote(type: EventType): boolean {
  return declarationOf(type).isNoteGone ?? !matcherKeysOf(type).includes('path');
}

function templateFaults(value: unknown): string[] {
  if (typeof value === 'string') return [templateMistake(value) ?? []].flat();
  if (typeof value === 'number' && !Number.isFinite(value)) return [`${value} is no value that a note can hold.`];
  if (Array.isArray(value)) return value.flatMap(templateFaults);
  if (!isTable(value)) return [];
  const isNamedBadly = Object.keys(value).some((name) => isTemplate(name) || name.trim() === '');
  return isNamedBadly ? ['a key cannot be empty or a template.'] : Object.values(value).flatMap(templateFaults);
}
