import type { Failure } from '@flint/files/error';
import { isTable } from '@flint/notes/values';
import { type Action, commandOf } from '../actions/all.ts';
import { EVENT_TYPES, isOfWatchedNote, matcherKeysOf, templateNamesOf } from '../events/all.ts';
import { plainValuesOf } from '../match/condition-table.ts';
import { valueWarning } from '../match/key.ts';
import { selectsNotes } from '../match/matcher.ts';
import type { EventType } from '../public-types.ts';
import { namesReadBy } from '../templates/parse.ts';
import type { EventHook, Hook } from './model.ts';

const OF_NOTE = 'Use it with an event about a note, or in a Schedule that has a matcher.';

/** Better advice on an empty name than the list of events that give it. */
const FIXES: Record<string, string> = {
  to: 'A property is read as in frontmatter.status.',
  tag: "The note's tags are note.tags.",
  note: OF_NOTE,
  frontmatter: OF_NOTE,
};

/** What one of a hook's actions may say, but can hardly mean. */
export function actionWarnings(hook: EventHook, action: Action): Failure[] {
  if (commandOf(action) !== undefined) return [];
  const texts = textsIn(action.keys);
  const events = hook.events.filter((type) => type !== 'Schedule' || selectsNotes(hook.matcher));
  const warnings = [...new Set(texts.flatMap(namesReadBy))].flatMap((name): Failure[] => {
    const having = EVENT_TYPES.filter((type) => namesOf(type).includes(name));
    if (having.length === 0 || events.some((type) => having.includes(type))) return [];
    const fix = FIXES[name] ?? `Use it with ${having.join(' or ')}.`;
    return [{ message: `"${name}" is always empty in this ${hook.on} hook.`, fix }];
  });
  if (texts.some((text) => /<%.*%>/s.test(text))) {
    warnings.push({
      message: "Templater's <% … %> is written as it stands.",
      fix: 'Use Liquid, such as {{ today }} or {{ note.title }}.',
    });
  }
  return warnings;
}

/** Of the names that only some events fill in, those that this one does. */
function namesOf(type: EventType): string[] {
  return [...templateNamesOf(type), ...(matcherKeysOf(type).includes('path') ? ['note', 'frontmatter'] : [])];
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return Array.isArray(value) || isTable(value) ? Object.values(value).flatMap(textsIn) : [];
}

/** What a matcher may say, but can hardly mean. `key` is a key of the matcher, or `where.<property>`. */
export function matcherWarnings(hook: Hook, watch: string[]): (Failure & { key: string })[] {
  const folders = 'events' in hook && hook.events.every(isOfWatchedNote) ? watch : ['.'];
  return hook.conditions.flatMap(({ key, declared, expected }) =>
    plainValuesOf(expected).flatMap((text) => {
      const warning = typeof text === 'string' && (declared.warning ?? valueWarning)(text, folders);
      return warning
        ? { ...warning, key, message: `${JSON.stringify(text)} in matcher.${key} ${warning.message}` }
        : [];
    }),
  );
}
