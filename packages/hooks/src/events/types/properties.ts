import { ownValue, sameStatus, statusOf, textOf, valueOfKey } from '@flint/notes/fields';
import { isConditionTable, valueTest } from '../../match/condition-table.ts';
import type { MatcherSpec } from '../../match/matcher.ts';
import type { EventPayloads } from '../../public-types.ts';
import { type EventDeclaration, short, type Versions } from '../declaration.ts';
import { sampleChange } from '../sample-values.ts';
import { about, blank, changedFields, type NoteVersion, onEdit, type SampleNote } from '../version.ts';

type Change = EventPayloads['FieldChanged'];

export const StatusChanged: EventDeclaration<'StatusChanged'> = {
  description: "a note's status changes",
  trigger: 'note',
  derive: onEdit(statusChanges),
  matcherKeys: ['field', 'from', 'to'],
  names: ['field', 'from', 'to'],
  detail,
  sample: ({ hook, note, now }) => sampleEdit({ ...hook.matcher, field: 'status' }, note, now),
  rank: 3,
  ofState: {
    payloads(note, { matcher }) {
      const isAbsenceWanted = matcher.to !== undefined && statusOf(note.frontmatter) === null;
      return isAbsenceWanted ? [absenceOf(note, 'status')] : statusChanges(undefined, note);
    },
  },
  *mistakes({ field }, events) {
    if (field === undefined || events.includes('FieldChanged') || valueTest(field)('status', 0)) return;
    yield ['field', 'the "field" of StatusChanged is always "status". Did you mean the event "FieldChanged"?'];
  },
  endedBy: (change, { type, payload }) => (type === 'StatusChanged' ? changedAgain(change, payload) : undefined),
};

export const FieldChanged: EventDeclaration<'FieldChanged'> = {
  description: 'a property changes',
  trigger: 'note',
  derive: onEdit((before, after) => (before ? fieldChanges(before, after) : [])),
  matcherKeys: ['field', 'from', 'to'],
  names: ['field', 'from', 'to'],
  detail,
  sample: ({ hook, note, now }) => sampleEdit(hook.matcher, note, now),
  rank: 4,
  ofState: {
    payloads(note, { matcher: { field = [], to } }) {
      const named = to === undefined || isConditionTable(field) ? [] : [field].flat().map(String);
      const absent = named.filter((name) => valueOfKey(note.frontmatter, name) === null);
      return [...fieldChanges(blank(note), note), ...absent.map((name) => absenceOf(note, name))];
    },
    isForEach: ({ field }) => field !== undefined,
  },
  endedBy: (change, { type, payload }) => (type === 'FieldChanged' ? changedAgain(change, payload) : undefined),
  changedProperties: ({ field }, matcher) => (matcher.field === undefined ? [field] : undefined),
};

function statusChanges(before: NoteVersion | undefined, after: NoteVersion): EventPayloads['StatusChanged'][] {
  const [from, to] = [statusOf(before?.frontmatter ?? {}), statusOf(after.frontmatter)];
  return sameStatus(from, to) ? [] : [about(after, { field: 'status' as const, from, to })];
}

function fieldChanges({ frontmatter }: NoteVersion, after: NoteVersion): Change[] {
  return changedFields(frontmatter, after.frontmatter).map((field) =>
    about(after, { field, from: ownValue(frontmatter, field), to: ownValue(after.frontmatter, field) }),
  );
}

/** A property that a note lacks counts as its state only for a matcher with `to`, which can ask for that. */
function absenceOf<Field extends string>({ path, frontmatter }: NoteVersion, field: Field) {
  return { path, field, from: null, to: null, frontmatter };
}

function detail({ path, field, from, to }: Change): string {
  return `${path} ${field}: ${short(from)} to ${short(to)}`;
}

function sampleEdit(matcher: MatcherSpec, note: SampleNote, now: number): Versions {
  const [before, after] = sampleChange(matcher, note.frontmatter, now);
  return [
    { ...note, frontmatter: before, hash: 'before' },
    { ...note, frontmatter: after, hash: 'after' },
  ];
}

function changedAgain(change: Change, { field, to }: Change): string | undefined {
  if (change.field.toLowerCase() !== field.toLowerCase()) return undefined;
  return `${field} ${textOf(to) ? `changed to ${short(to)}` : 'was removed'}`;
}
