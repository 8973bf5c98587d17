// scripts/check-install.mjs tries the same on each later Node.
import { join } from 'node:path';
import { registerFlint } from '@flint/workspace/registry';
import { expect, test } from 'vitest';
import { InProcess } from '../../../test/support/in-process.ts';
import { filesInManual } from '../../../test/support/manual.ts';
import { REPO } from '../../../test/support/sandbox.ts';
import { hook } from '../../../test/support/watched.ts';

const PLAN = { 'Mesh/Plan.md': '---\nstatus: todo\n---\n' };
const STRANGER = { 'node_modules/flint/index.js': "throw new Error('This is the wrong package');" };
const IMPORT = "import { openFlint, readHookInput } from 'flint';";
const stamp = (key: string) =>
  `openFlint().then(({ notes }) => notes.set({ note: readHookInput().note.path, values: { ${key}: 1 } }));`;

test("each kind of script gets this Flint's library, and its edits belong to its run", async () => {
  const flint = await InProcess.start(
    {
      ...PLAN,
      ...STRANGER,
      'hooks/a.mjs': IMPORT + stamp('a'),
      'hooks/b.cjs': `const { openFlint, readHookInput } = require('flint'); ${stamp('b')}`,
      'hooks/c.ts': IMPORT + stamp('c'),
      'hooks/d.mts': `import { openFlint, readHookInput } from './lib/typed'; ${stamp('d')}`,
      'hooks/lib/typed.ts': "export { openFlint, readHookInput } from 'flint';",
      'hooks/e.mjs': `import { openFlint, readHookInput } from './lib/plain.mjs'; ${stamp('e')}`,
      'hooks/lib/plain.mjs': "export * from 'flint';",
      'hooks/f.js': `import('flint').then(({ openFlint, readHookInput }) => { ${stamp('f')} });`,
    },
    [
      ...['./hooks/a.mjs', './hooks/b.cjs', './hooks/c.ts', './hooks/d.mts', 'cd hooks && node e.mjs'].map((command) =>
        hook('StatusChanged', command),
      ),
      '[[hooks.StatusChanged]]\nname = "action"\nactions = [{ run = "./hooks/f.js" }]',
    ].join(''),
  );
  flint.write({ 'Mesh/Plan.md': '---\nstatus: done\n---\n' });
  await flint.wait();
  const keys = async () =>
    Object.keys((await flint.call('notes.show', { note: 'Plan' })).frontmatter)
      .sort()
      .join(' ');
  const runs = await flint.call('runs.list');
  expect(await keys(), runs.map(({ stderr }) => stderr).join('')).toBe('a b c d e f status');
  const [, ...edits] = await flint.call('events.list', { type: 'FieldChanged' });
  expect(edits.map(({ source }) => source)).toEqual(Array(6).fill('hook'));
  await flint.call('undo', { run: runs.find(({ hook }) => hook === 'action').id });
  expect(await keys()).toBe('a b c d e status');
});

test('an operation hook imports it too, keeps its own NODE_OPTIONS, and does not meet itself', async () => {
  const flint = InProcess.make({
    ...PLAN,
    'hooks/post-update.mjs': `${IMPORT}
const { notes } = await openFlint();
await notes.append({ note: readHookInput().event.payload.path, text: String(process.noDeprecation) });`,
  });
  await registerFlint(flint.root);
  await flint.run(['note', 'tag', 'Plan', 'x'], { env: { NODE_OPTIONS: '--no-deprecation' } });
  expect(flint.read('Mesh/Plan.md')).toMatch(/---\ntrue\n$/);
});

test("the manual's hook runs in `flint hooks test`, and tsc finds its types with nothing installed", async () => {
  const wrong = `${IMPORT}\nreadHookInput<'TagAdded'>().event.payload.to;\nopenFlint().then(({ notes }) => notes.show({}));
for await (const { payload } of (await openFlint()).events({ type: 'StatusChanged' })) payload.to;`;
  const flint = InProcess.make({ ...PLAN, ...filesInManual('docs/library.md', 'In a hook'), 'hooks/wrong.mts': wrong });
  await flint.flint('hooks', 'lock');
  const { path } = await flint.json('hooks', 'types');
  await flint.call('library.writeTypes');
  const [{ name }] = await flint.json('hooks', 'list');
  expect(await flint.flint('hooks', 'test', name)).toContain('exited with 0');
  const copy = '.flint/hook-test/Mesh/Plan.md';
  expect(await flint.call('notes.show', { note: copy })).toMatchObject({ frontmatter: { was: 'todo' } });
  expect(await flint.refusal('notes.move', { note: copy, to: 'Aim' })).toContain('can only be edited');
  expect(flint.read('Mesh/Plan.md')).toBe(PLAN['Mesh/Plan.md']);
  expect(await flint.refusal('undo', {})).toContain('nothing to undo');

  const tsc = join(REPO, 'node_modules/.bin/tsc');
  const { stdout } = await flint.exec(tsc, [
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'hooks/finish.mts',
    'hooks/wrong.mts',
  ]);
  expect(stdout.match(/^\S+?\(\d+/gm), stdout).toEqual(['hooks/wrong.mts(2', 'hooks/wrong.mts(3']);

  expect(await flint.write({ [path]: 'Mine' }).refusal('library.writeTypes')).toMatch(/^conflict/);
  expect(flint.read(path)).toBe('Mine');
});

test('a failure that a script does not catch shows its message among the last lines of the run', async () => {
  const script = `${IMPORT}\nawait (await openFlint()).notes.set({ note: 'Nope', values: { a: 1 } });`;
  const flint = InProcess.make(
    { ...PLAN, 'hooks/a.mjs': script },
    '[[hooks.StatusChanged]]\nname = "a"\ncommand = "./hooks/a.mjs"',
  );
  const { stdout, stderr } = await flint.run(['hooks', 'test', 'a', 'Plan']);
  expect(stdout + stderr).toMatch(/There is no note .*"Nope".*\n.*hooks\/a\.mjs/);
  expect(stdout + stderr).not.toMatch(/ at .*bundles/);
});
