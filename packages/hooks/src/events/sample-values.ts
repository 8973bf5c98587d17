// Values that a matcher accepts, from which `flint hooks test` makes up its event.

import { shiftDay } from '@flint/notes/dates';
import { withProperty, withTags } from '@flint/notes/edit/properties';
import { sameValue, tagKey, tagsOf, valueOfKey } from '@flint/notes/fields';
import type { Frontmatter, JsonValue } from '@flint/notes/values';
import {
  boundOf,
  boundsOf,
  type Expected,
  isConditionTable,
  type Quantity,
  valueTest,
} from '../match/condition-table.ts';
import { tagTest } from '../match/keys/note.ts';
import type { MatcherSpec } from '../match/matcher.ts';
import type { SampleNote } from './version.ts';

const HOUR_MS = 3_600_000;
const STATUSES = ['todo', 'done'];

/** Values that a matcher's key accepts, the likeliest first; null is absent. `usual` ones are tried before others. */
export function sampleValues(expected: Expected, now: number, usual: JsonValue[] = []): JsonValue[] {
  if (!isConditionTable(expected)) return [expected].flat().map((value) => (value === '' ? null : value));
  const bounds = boundsOf(expected).flatMap(([, bound]) => boundOf(bound, now) ?? []);
  const texts = [expected.like ?? []]
    .flat()
    .flatMap((glob) => ['example', 'other'].map((word) => textLike(glob, word)));
  const accepts = valueTest(expected);
  return [...usual, ...texts, ...around(bounds), 'example', 'other', null].filter((value) => accepts(value, now));
}

/** A note that the matcher accepts, for a Flint that has none. */
export function sampleNote({ status = 'todo', where = {}, tag }: MatcherSpec, now: number): SampleNote {
  const fields = Object.entries(where).map(([key, expected]) => [key, sampleValues(expected, now)[0] ?? null]);
  const frontmatter = { status: sampleValues(status, now, STATUSES)[0] ?? null, ...Object.fromEntries(fields) };
  const name = sampleTag(tag, {});
  const isRefused = tag !== undefined && !tagTest(tag)(name, now);
  return { path: 'Mesh/Example.md', frontmatter: isRefused ? frontmatter : withTags(frontmatter, [name]) };
}

/** The note's frontmatter before and after the change of value that the matcher waits for. */
export function sampleChange(matcher: MatcherSpec, frontmatter: Frontmatter, now: number): [Frontmatter, Frontmatter] {
  const field = String(sampleValues(matcher.field ?? 'status', now, ['status'])[0] ?? 'status');
  const current = valueOfKey(frontmatter, field);
  const [earlier = null, later = null] = field === 'status' ? STATUSES : [null, 'example'];
  const choices = (expected: Expected | undefined, ...usual: JsonValue[]): JsonValue[] => {
    const present = usual.filter((value) => value !== null);
    return expected === undefined ? [...present, null] : sampleValues(expected, now, present);
  };
  const olds = choices(matcher.from, current, earlier);
  const news = choices(matcher.to ?? (field === 'status' ? matcher.status : undefined), current, later, earlier);
  const changes = news.flatMap((to) => olds.map((from) => ({ from, to })));
  const { from, to } = changes.find((change) => !sameValue(change.from, change.to)) ?? changes[0] ?? {};
  return [withProperty(frontmatter, field, from ?? undefined), withProperty(frontmatter, field, to ?? undefined)];
}

/** A tag that the matcher accepts: one that it names, or else one that the note has. */
export function sampleTag(expected: Expected = [], frontmatter: Frontmatter): string {
  const globs = [isConditionTable(expected) ? (expected.like ?? []) : expected].flat().map(String);
  const names = [...globs.filter((glob) => !glob.startsWith('!')), ...tagsOf(frontmatter), 'example', 'other']
    .map((glob) => textLike(tagKey(glob), 'example').replace(/[\s,#]/g, 'x'))
    .filter(Boolean);
  const accepts = tagTest(expected);
  return names.find((name) => accepts(name, 0)) ?? names[0] ?? 'example';
}

/** A text that fits a glob, with `word` for each `*`. */
function textLike(glob: string, word: string): string {
  return glob
    .replace(/\{([^,}]*)[^}]*\}/g, '$1')
    .replace(/(?<!\[)\[([^[\]!^])[^[\]]*\]/g, '$1')
    .replace(/\*+/g, word)
    .replaceAll('?', 'x');
}

/** The bounds themselves come last, since "now" has moved on by the time that the sample is judged. */
function around(bounds: Quantity[]): JsonValue[] {
  const stepped = (steps: number): JsonValue[] =>
    bounds.map((bound) => {
      if (typeof bound === 'number') return bound + steps;
      if (bound.kind === 'date') return shiftDay(bound.day, Math.trunc(steps));
      return new Date(bound.time + steps * HOUR_MS).toISOString();
    });
  const numbers = bounds.filter((bound) => typeof bound === 'number');
  const middle = numbers.length > 1 ? [(Math.min(...numbers) + Math.max(...numbers)) / 2] : [];
  return [...[1, -1, 2, -2].flatMap(stepped), ...middle, ...[0.01, -0.01, 0].flatMap(stepped)];
}
