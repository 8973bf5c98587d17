import { allTagsOf, statusOf, tagKey, valueOfKey } from '@flint/notes/fields';
import { type Expected, itemsOf, testFor, type Values, type ValueTest } from '../condition-table.ts';
import { anyGlob } from '../globs.ts';
import { ALL_CONDITIONS, listWarning, type MatcherKey } from '../key.ts';

export const tag: MatcherKey = {
  description: 'The tag added or removed; on other events, a tag that the note has. Takes globs.',
  scope: 'notes',
  conditions: ['not', 'like', 'exists'],
  actual: ({ tag, frontmatter, bodyTags }) => tag ?? (frontmatter && allTagsOf({ frontmatter, bodyTags })),
  test: tagTest,
  property: 'tags',
  warning: listWarning,
};

export const status: MatcherKey = {
  description: "The note's status, or the agent session's.",
  scope: 'notes',
  conditions: ALL_CONDITIONS,
  actual: ({ frontmatter, status }) => (frontmatter ? statusOf(frontmatter) : status),
  property: 'status',
};

export const where: MatcherKey = {
  description: 'Frontmatter values.',
  scope: 'notes',
  takes: 'properties',
  conditions: ALL_CONDITIONS,
  actual: ({ frontmatter }, property) => frontmatter && valueOfKey(frontmatter, property),
};

export function tagTest(expected: Expected): ValueTest {
  const compile = (list: string[]) => anyGlob(list, (glob) => [tagKey(glob)]);
  const anyOf = (values: Values): ValueTest => {
    const globs = [values].flat().map(String);
    const isWanted = compile(globs.filter((glob) => !glob.startsWith('!')));
    const isAllowed = compile(globs.filter((glob) => glob.startsWith('!')));
    return (value) => {
      const tags = itemsOf(value).map((tag) => tagKey(String(tag ?? '')));
      return tags.some(isWanted) && tags.every(isAllowed);
    };
  };
  return testFor(expected, anyOf, tagKey);
}
