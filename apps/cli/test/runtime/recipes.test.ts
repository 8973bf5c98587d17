import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readToml } from '@flint/files/toml-read';
import { recipesFor } from '@flint/hooks/recipes';
import { expect, test } from 'vitest';
import { filesInManual } from '../../../../test/support/manual.ts';
import { note } from '../../../../test/support/notes.ts';
import { REPO, Sandbox, viaBinary } from '../../../../test/support/sandbox.ts';
import { Watched } from '../../../../test/support/watched.ts';
import { webServer } from '../../../../test/support/web-server.ts';

const TASK = 'Mesh/(Task) 1 "Ship" $(it).md';
const TITLE = '(Task) 1 "Ship" $(it)';
const recipe = (heading) => ({ ...filesInManual('docs/recipes.md', heading), [TASK]: note('todo') });

test('the example configuration loads and runs', async () => {
  const example = readFileSync(join(REPO, 'flint-hooks.toml.example'));
  const flint = await Watched.start({ 'flint-hooks.toml': example, [TASK]: note('todo') });
  await flint.write({ [TASK]: note('done', 'tags: [urgent]\npriority: 1\n') }).wait();
  expect(flint.read('done.log').slice(11)).toBe(`${TITLE}\n`);
  expect(JSON.parse(flint.read('activity.jsonl')).events).toMatchObject([{ type: 'FileChanged' }]);
  const log = await flint.log();
  for (const line of [`Urgent: ${TASK}`, `Priority of ${TITLE}:  to 1`]) expect(log).toContain(line);
  expect(await flint.problems()).toEqual([]);
});

test('the demo shows its hook firing and, without a terminal, ends', async () => {
  const { code, stdout } = await new Sandbox().exec(process.execPath, [join(REPO, 'scripts/demo.mjs')]);
  expect([code, stdout]).toEqual([0, expect.stringContaining('Try Flint went from todo to done')]);
});

/** A running Flint with these recipes, each added as a user would, with little to wait for. */
async function withRecipes(names: string[], files) {
  const flint = Watched.make({ 'flint-hooks.toml': '', [TASK]: note('todo'), ...files });
  for (const name of names) await flint.flint('hooks', 'add', '--recipe', name);
  const hurried = flint.read('flint-hooks.toml').replace(/^debounce = .*/gm, 'debounce = 0.2');
  flint.write({ 'flint-hooks.toml': hurried });
  for (const tool of Object.keys(files).filter((path) => path.startsWith('.bin/'))) chmodSync(flint.path(tool), 0o755);
  await flint.run(['runtime', 'start'], { env: { PATH: `${flint.path('.bin')}:${process.env.PATH}` } });
  return flint;
}

/** The simulation runs the other recipes, in packages/engine/test/recipes.test.ts. */
const WITH_PROGRAMS = ['desktop-notice', 'start-agent', 'format', 'rebuild-exports', 'git-commit'];

test('every recipe is listed, also outside a Flint, and can be added', async () => {
  const listed = await new Sandbox().json('hooks', 'recipes');
  const names = recipesFor('Mesh').map(({ name }) => name);
  expect(listed.map(({ name }) => name)).toEqual(names);
  for (const { description } of listed) expect(description).toMatch(/\w+ \w+/);
  const flint = Watched.make({ 'flint-hooks.toml': '' });
  for (const name of names) await flint.flint('hooks', 'add', '--recipe', name);
  const written = Object.values(readToml(flint.path('flint-hooks.toml')).hooks).flat();
  for (const { name, keys } of recipesFor('Mesh'))
    expect(written).toContainEqual(expect.objectContaining({ name, ...keys }));
  expect(await flint.fails('hooks', 'add', '--recipe', 'daily-lg')).toContain('Did you mean "daily-log"?');
});

test(WITH_PROGRAMS.join(', '), async () => {
  const recording = '#!/bin/sh\nprintf "%s\\n" "$@" >> "$0.args"\n';
  const flint = await withRecipes(WITH_PROGRAMS, {
    ...Object.fromEntries(
      ['notify-send', 'osascript', 'claude', 'prettier'].map((tool) => [`.bin/${tool}`, recording]),
    ),
    'Mesh/(Export) Guide.md': 'Hello.\n',
  });
  flint.git('init');
  await flint.write({ [TASK]: note('agent', 'tags: [urgent]\n') }).wait();
  const notifier = process.platform === 'darwin' ? 'osascript' : 'notify-send';
  expect(flint.lines(`.bin/${notifier}.args`)).toContain(`Urgent: ${TITLE}`);
  expect(flint.lines('.bin/claude.args')).toEqual(['--print', `Do the task in the note ${TASK}`]);
  expect(flint.read(TASK)).toBe(note('review', 'tags: [urgent]\n'));
  expect(flint.lines('.bin/prettier.args').slice(0, 2)).toEqual(['--write', `./${TASK}`]);
  expect(flint.has('Exports/Guide')).toBe(true);
  await expect.poll(() => flint.git('show', `HEAD:${TASK}`)).toContain('status: review');
});

test("the manual's script posts to a webhook, again when that fails", async () => {
  const { url, received } = await webServer((_, response) =>
    response.writeHead(received.length === 1 ? 503 : 204).end(),
  );
  const flint = Watched.make(recipe('With a script of your own'));
  await flint.run(['runtime', 'start'], { env: { WEBHOOK_URL: url } });
  await flint.write({ [TASK]: note('review') }).wait();
  expect(received.map(({ body }) => body)).toEqual(Array(2).fill({ text: `${TITLE} is now review` }));
  expect(new Set(received.map(({ headers }) => headers['idempotency-key'])).size).toBe(1);
});

test("the README's first automation works", async () => {
  const hook = /^\[\[hooks.*?(?=^END)/ms.exec(readFileSync(join(REPO, 'README.md'), 'utf8'))[0];
  const flint = await viaBinary(Watched.make({ 'flint-hooks.toml': hook, [TASK]: note('todo') })).start();
  await flint.write({ [TASK]: note('done') }).wait();
  expect(flint.read(TASK)).toMatch(/^---\nstatus: done\ncompleted: \d{4}-\d\d-\d\d\n---\nThe body.\n$/);
});
