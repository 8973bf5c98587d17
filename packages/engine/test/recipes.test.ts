import { perform } from '@flint/edits/perform';
import { planRename } from '@flint/edits/plan/moves';
import { tomlEntry } from '@flint/files/toml-layout';
import { recipesFor } from '@flint/hooks/recipes';
import { parseNote } from '@flint/notes/frontmatter';
import { beforeEach, expect, test, vi } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { Acting } from './acting.ts';

const TASK = 'Mesh/(Task) 1 "Ship" $(it).md';
const TITLE = '(Task) 1 "Ship" $(it)';
/** The simulation begins at 9:00 UTC on this day. */
const TODAY = '2026-01-05';
const HOUR = 3_600_000;

const RECIPES = {
  status: ['completion-date', 'daily-log', 'tag-by-status', 'webhook'],
  filing: ['folder-template', 'move-by-tag', 'move-by-property', 'rename-to-title', 'two-way-relation'],
  boxes: ['log-tasks', 'close-when-ticked'],
  stamp: ['modified-time'],
  time: ['remind-before-due', 'roll-overdue', 'daily-note', 'archive-done', 'flag-stale-review'],
  repeat: ['repeat-task'],
};
/** These start programs, so apps/cli/test/runtime/recipes.test.ts runs them. */
const WITH_PROGRAMS = ['desktop-notice', 'start-agent', 'format', 'rebuild-exports', 'git-commit'];

beforeEach(() => void vi.stubEnv('TZ', 'UTC'));

function withRecipes(names: string[], files = {}) {
  const tables = recipesFor('Mesh')
    .filter(({ name }) => names.includes(name))
    .flatMap(({ name, on, keys }) => [
      `[[hooks."${on}"]]`,
      ...Object.entries({ name, ...keys }).map(([key, value]) => tomlEntry(key, value)),
    ]);
  return new Acting({ [TASK]: note('todo'), ...files }, `${tables.join('\n')}\n`).start();
}

const propertiesOf = (sim: Acting, name: string) => parseNote(sim.read(`Mesh/${name}.md`)).frontmatter;

test('every recipe is run by a test', () => {
  const names = recipesFor('Mesh').map(({ name }) => name);
  expect(names.sort()).toEqual([...Object.values(RECIPES).flat(), ...WITH_PROGRAMS].sort());
});

test(RECIPES.status.join(', '), async () => {
  const url = 'http://127.0.0.1/hook';
  vi.stubEnv('WEBHOOK_URL', url);
  const sim = await withRecipes(RECIPES.status, { [TASK]: note('In Review', 'tags: [a, status/in-review]\n') });
  await sim.write({ [TASK]: sim.read(TASK).replace('In Review', 'done') });
  expect(propertiesOf(sim, TITLE)).toMatchObject({ tags: ['a', 'status/done'], completed: TODAY });
  expect(sim.read(`Mesh/Daily/${TODAY}.md`)).toBe(`## Log\n- Finished [[${TITLE}]]\n`);
  expect(sim.effects).toMatchObject([{ url, body: JSON.stringify({ text: `${TITLE} is now done` }) }]);
  expect(sim.recordedRuns({ failed: true })).toEqual([]);
});

test(RECIPES.filing.join(', '), async () => {
  const notes = ['Ann', 'Job', 'Untitled', 'A', 'B', 'C'].map((name) => [`Mesh/${name}.md`, `${name}\n`]);
  const sim = await withRecipes(RECIPES.filing, {
    ...Object.fromEntries(notes),
    'Templates/Meeting.md': '---\nkind: meeting\n---\n# {{title}}\n',
  });
  const saved = (name: string, yaml: string) => ({ [`Mesh/${name}.md`]: `---\n${yaml}\n---\n${name}\n` });
  const related = (name: string) => propertiesOf(sim, name).related;
  await sim.write({
    ...saved('Ann', 'tags: [person]'),
    ...saved('Job', 'project: "[[Big Plan]]"'),
    ...saved('Untitled', 'title: "Plans: a/b?"'),
    ...saved('A', 'related: ["[[B]]", "[[Not written yet]]", "[[C]]"]'),
    'Mesh/Meetings/Monday.md': '',
  });
  expect(sim.read('Mesh/Meetings/Monday.md')).toBe('---\nkind: meeting\n---\n# Monday\n');
  const moved = ['People/Ann', 'Projects/Big Plan/Job', 'Plans - a-b'].map((name) => `Mesh/${name}.md`);
  expect(sim.disk.files('Mesh')).toEqual(expect.arrayContaining(moved));
  expect([related('B'), related('C')]).toEqual([['[[A]]'], ['[[A]]']]);

  await sim.command((session) => perform(session, (places) => planRename(places, 'C', 'D')));
  await sim.waitForRuntime();
  await sim.write(saved('A', 'related: ["[[D]]"]'));
  expect([related('B'), related('D')]).toEqual([[], ['[[A]]']]);
  expect(sim.recordedRuns({ failed: true })).toEqual([]);
});

test(RECIPES.boxes.join(', '), async () => {
  const list = (first: string, second: string) => `- [${first}] Pack {{ it }}\n- [${second}] Post\n- [-] Wrap\n`;
  const sim = await withRecipes(RECIPES.boxes, { [TASK]: note('todo', '', list(' ', ' ')) });
  const pasted = note('todo', '', '- [x] Done long ago\n');
  await sim.write({ [TASK]: note('todo', '', list('x', ' ')), 'Mesh/Old.md': pasted });
  expect([sim.read(TASK), sim.read('Mesh/Old.md')]).toEqual([note('todo', '', list('x', ' ')), pasted]);
  await sim.write({ [TASK]: note('todo', '', list('x', 'x')) });
  expect(sim.read(TASK)).toBe(note('done', '', list('x', 'x')));
  expect(sim.read(`Mesh/Daily/${TODAY}.md`)).toBe(
    `## Log\n- Done in [[${TITLE}]]: Pack {{ it }}\n- Done in [[${TITLE}]]: Post\n`,
  );
  expect(sim.recordedRuns({ failed: true })).toEqual([]);
});

test(RECIPES.time.join(', '), async () => {
  const sim = await withRecipes(RECIPES.time, {
    'Mesh/Late.md': note('todo', 'due: 2020-01-02\n'),
    'Mesh/Late call.md': note('todo', 'due: 2020-01-02T00:01\n'),
    'Mesh/Old.md': note('done', 'due: 2020-01-02\n'),
    'Mesh/Draft.md': note('todo'),
  });
  const sleep = (hours: number) => {
    sim.dateOffset += hours * HOUR;
    return sim.wait(12_000);
  };
  await sim.write({
    'Mesh/Call.md': note('todo', `due: ${TODAY}T09:16\n`),
    [TASK]: note('done'),
    'Mesh/Draft.md': note('review'),
  });
  await sim.wait(60_000);
  expect(sim.recordedRuns({ hook: 'remind-before-due' })).toMatchObject([
    { outcome: 'ok', event: { path: 'Mesh/Call.md' } },
  ]);

  await sleep(22);
  const dueDates = ['Late', 'Late call', 'Old'].map((name) => propertiesOf(sim, name).due);
  expect(dueDates).toEqual(['2026-01-06', '2026-01-06T00:01', '2020-01-02']);
  expect([sim.read('Mesh/Daily/2026-01-06.md'), sim.disk.has(TASK)]).toEqual(['## Log\n', true]);
  await sleep(3 * 24);
  expect([sim.disk.has(TASK), propertiesOf(sim, 'Draft').tags]).toEqual([false, undefined]);
  await sleep(4 * 24);
  expect(propertiesOf(sim, 'Draft').tags).toEqual(['stale']);
  expect(sim.recordedRuns({ failed: true })).toEqual([]);
});

test('repeat-task reopens a task with its next date', async () => {
  const rent = (status: string, due: string) => note(status, `due: ${due}\nrepeat: monthly\n`);
  const sim = await withRecipes(RECIPES.repeat, { [TASK]: rent('todo', '2100-01-31') });
  await sim.write({ [TASK]: rent('done', '2100-01-31') });
  expect(sim.read(TASK)).toBe(rent('todo', '2100-02-28'));
});

test('modified-time stamps once for one edit', async () => {
  const sim = await withRecipes(RECIPES.stamp);
  await sim.write({ [TASK]: note('todo', '', 'Edited.\n') });
  await sim.wait(60_000);
  expect(sim.read(TASK)).toMatch(/^---\nstatus: todo\nmodified: 2026-01-05T09:00:\d\d\n---\nEdited.\n$/);
  expect(sim.recordedRuns()).toHaveLength(1);
});
