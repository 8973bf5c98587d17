import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPO, Sandbox } from '../../../test/support/sandbox.ts';

/** The examples of a page whose first line is a comment that names their file. */
function filesIn(page: string) {
  const examples = readFileSync(join(REPO, 'docs', page), 'utf8').matchAll(
    /^```\w+\n(?:#|\/\/) (\S+\.\w+)\n(.*?)^```/gms,
  );
  return Object.fromEntries([...examples].map(([, name, text]) => [name, text]));
}

test.each(['Mesh', '.'])('the recipe rebuilds exports once for many edits in %s', async (folder) => {
  const recipe = filesIn('exports.md')['flint-hooks.toml'].replace('export build', 'export build >> builds.log');
  const flint = new Sandbox().flintFolder('F', {
    'flint-hooks.toml': `[runtime]\nwatch = ["${folder}"]\n${recipe}`,
    'Mesh/(Export) Guide.md': '[[A]] [[B]]',
    'Mesh/A.md': 'old',
  });
  await flint.flint('runtime', 'start');
  flint.write({ 'Mesh/A.md': 'new', 'Mesh/B.md': 'added' });
  // The second wait would see a build that the first one's files set off.
  for (const _ of [1, 2]) await flint.flint('runtime', 'wait');
  expect(['A', 'B'].map((name) => flint.read(`Exports/Guide/Export - (F) ${name}.md`))).toEqual(['new', 'added']);
  expect(flint.read('builds.log').match(/Built Guide/g)).toHaveLength(1);
});

test('the guard, the stamp and the plug-in of the manual work', async () => {
  const flint = new Sandbox().flintFolder('F', { ...filesIn('operation-hooks.md'), ...filesIn('notes.md') });
  await flint.flint('register');
  await flint.flint('note', 'create', 'Fix', '--type', 'Task', '--set', '!shout=true');
  expect(await flint.fails('note', 'set', 'Fix', 'status=done')).toContain('needs an owner');
  await flint.flint('note', 'set', 'Fix', 'status=done', 'owner=me');
  expect(await flint.json('note', 'show', 'Fix')).toMatchObject({
    title: '(TASK) 001 FIX',
    frontmatter: { completed: expect.stringMatching(/^\d{4}-\d\d-\d\d$/) },
  });
});

test('the notes that the manual shows do what it says', async () => {
  const noteIn = (page: string) => /^```text\n(.*?)^```/ms.exec(readFileSync(join(REPO, 'docs', page), 'utf8'))[1];
  const flint = new Sandbox().flintFolder('F', {
    ...filesIn('notes.md'),
    'Mesh/(Export) Onboarding.md': noteIn('exports.md'),
    'Mesh/Setup.md': '[[Loud]]',
    'Mesh/Loud.md': noteIn('notes.md'),
  });
  await flint.flint('register');
  expect((await flint.json('export', 'build')).built[0].files).toContain('Export - (F) Loud.md');
  expect((await flint.json('note', 'show', 'Loud')).title).toBe('LOUD');
});
