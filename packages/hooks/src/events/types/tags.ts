import { withoutTags, withTags } from '@flint/notes/edit/properties';
import { allTagsOf, tagKey, tagsMissingFrom } from '@flint/notes/fields';
import { isConditionTable } from '../../match/condition-table.ts';
import type { MatcherSpec } from '../../match/matcher.ts';
import { type EventDeclaration, short, type Versions } from '../declaration.ts';
import { sampleTag } from '../sample-values.ts';
import { about, type NoteVersion, onEdit, type SampleNote } from '../version.ts';

const OF_ONE_TAG: Omit<EventDeclaration<'TagAdded'>, 'description' | 'sample'> = {
  trigger: 'note',
  names: ['tag'],
  detail: ({ path, tag }) => `${path} ${short(tag)}`,
  *mistakes({ tag }, events) {
    if (!isConditionTable(tag) || tag.exists !== false || !events.every(isOfOneTag)) return;
    yield ['tag', 'here "tag" is the one added or removed, so it always exists. Use where = { tags = "" }.'];
  },
  endedBy({ tag }, { type, payload }) {
    if (!('tag' in payload) || tagKey(payload.tag) !== tagKey(tag)) return undefined;
    return `${payload.tag} was ${type === 'TagAdded' ? 'added again' : 'removed'}`;
  },
};

export const TagAdded: EventDeclaration<'TagAdded'> = {
  ...OF_ONE_TAG,
  description: 'a tag is added',
  derive: onEdit((before, after) => payloadsOf(after, tagsMissingFrom(earlierTags(before, after), allTagsOf(after)))),
  sample: ({ hook, note }) => gainOfTag(hook.matcher, note),
  rank: 5,
  ofState: {
    payloads: (note) => payloadsOf(note, allTagsOf(note)),
    needs: 'tag',
    isForEach: ({ tag }) => tag !== undefined,
  },
};

export const TagRemoved: EventDeclaration<'TagRemoved'> = {
  ...OF_ONE_TAG,
  description: 'a tag is removed',
  derive: onEdit((before, after) => payloadsOf(after, tagsMissingFrom(allTagsOf(after), earlierTags(before, after)))),
  sample: ({ hook, note }) => gainOfTag(hook.matcher, note).reverse() as Versions,
};

function isOfOneTag(type: string): boolean {
  return type === 'TagAdded' || type === 'TagRemoved';
}

function payloadsOf(note: NoteVersion, tags: string[]) {
  return tags.map((tag) => about(note, { tag }));
}

/** Body tags that were read in only one of the two versions are taken to be the same in both. */
function earlierTags(before: NoteVersion | undefined, { bodyTags }: NoteVersion): string[] {
  return before ? allTagsOf({ ...before, bodyTags: bodyTags && (before.bodyTags ?? bodyTags) }) : [];
}

function gainOfTag(matcher: MatcherSpec, note: SampleNote): Versions {
  const tag = sampleTag(matcher.tag, note.frontmatter);
  const bodyTags = note.bodyTags?.filter((other) => tagKey(other) !== tagKey(tag));
  return [
    { ...note, frontmatter: withoutTags(note.frontmatter, [tag]), bodyTags, hash: 'without' },
    { ...note, frontmatter: withTags(note.frontmatter, [tag]), hash: 'with' },
  ];
}
