import { expect, test } from 'vitest';
import { editNote } from '../src/edit/edit-note.ts';
import { withItems, withoutTags, withTags } from '../src/edit/properties.ts';
import { tagsOf } from '../src/fields.ts';
import { parseNote } from '../src/frontmatter.ts';

const tagsIn = (text) => tagsOf(parseNote(text).frontmatter).map((tag) => tag.slice(1));

test.each([
  ['<% tp.file.folder() %>', [], '<% tp.file.folder() %>'],
  ['a, <% tp.date.now("YYYY", a) %> b', ['a', 'b'], '<% tp.date.now("YYYY", a) %>'],
  ['a project/{{ title }}', ['a'], 'project/{{ title }}'],
  ['{{date}}', [], '{{date}}'],
  ['a <% never closed', ['a'], '<% never closed'],
  ['[a, <% f(1, a, 2) %>, b]', ['a', 'b'], '<% f(1, a, 2) %>'],
  ['\n  - a\n  - <% x ? y : z %>\n  - {{date:YYYY}}', ['a'], '<% x ? y : z %>'],
  ['\n  - a <% "😀" %>\n  - b', ['a', 'b'], '<% "😀" %>'],
  ['"[a, b]"', ['a', 'b'], ''],
  ['"[]"', [], ''],
  [`"['a', 'two words']"`, ['a', 'two words'], ''],
  [`'["#a","#b"]'`, ['a', 'b'], ''],
  ['"[a, b], c"', ['a', 'b', 'c'], ''],
  ['"[a, {{ x }}]"', ['a'], '{{ x }}'],
  ['\n  - "[a, b]"\n  - 2026', ['a', 'b', '2026'], ''],
  [`\n  - "['a'"\n  - "'b']"`, ['a', 'b'], ''],
  ['[[Link]]', ['[[Link]]'], ''],
  ["c[0] kids'", ['c[0]', "kids'"], ''],
])('tags: %s', (value, tags, code) => {
  const text = `---\ntags: ${value}\n---\n`;
  const { frontmatter } = parseNote(text);
  const saved = (changed) => editNote(text, { frontmatter: changed }, 'n.md');
  expect(tagsIn(text)).toEqual(tags);
  expect(saved(withoutTags(withTags(frontmatter, tags.slice(0, 1)), ['absent', '<%']))).toBe(text);
  for (const added of [withTags(frontmatter, ['new']), withItems(frontmatter, 'tags', 'new')]) {
    expect(tagsIn(saved(added))).toEqual([...tags, 'new']);
    expect(saved(added)).toContain(code);
  }
  for (const tag of tags) {
    const removed = saved(withoutTags(frontmatter, [tag]));
    expect(tagsIn(removed)).toEqual(tags.filter((other) => other !== tag));
    expect(removed).toContain(code);
  }
});

test.each(['{{title}}', '[a]'])('%s cannot be added, since it would not be read as that tag', (tag) => {
  expect(() => withTags({}, [tag])).toThrow('not a tag');
});
