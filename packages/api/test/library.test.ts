import { mkdirSync, symlinkSync } from 'node:fs';
import { registerFlint } from '@flint/workspace/registry';
import { expect, onTestFinished, test, vi } from 'vitest';
import { InProcess } from '../../../test/support/in-process.ts';
import { REPO } from '../../../test/support/sandbox.ts';
import { hook } from '../../../test/support/watched.ts';
import { library } from '../src/library/main.ts';

const { openFlint, FlintError } = library;
const PLAN = { 'Mesh/Plan.md': '---\nstatus: todo\n---\nBody\n' };

async function opened(files = {}, hooks = '') {
  const folder = InProcess.make({ ...PLAN, ...files }, hooks);
  const flint = await openFlint(folder.path('Mesh'));
  onTestFinished(flint.close);
  return { folder, flint };
}

test('each call does what its command does, and undo takes it back', async () => {
  const { folder, flint } = await opened({}, hook('StatusChanged', 'true', 'name = "mine"'));
  const { events } = await flint.hooks.explain({ note: 'Plan', values: { status: 'done' } });
  expect(events.find(({ type }) => type === 'StatusChanged').hooks).toContainEqual(
    expect.objectContaining({ hook: 'mine', fires: true }),
  );
  await flint.notes.create({ title: 'Log', body: '[[Plan]]' });
  await flint.notes.set({ note: 'Plan', values: { status: 'done' } });
  await flint.notes.append({ note: 'Plan', text: 'More' });
  expect(await flint.notes.move({ note: 'Plan', to: 'Aim' })).toMatchObject({ relinked: ['Mesh/Log.md'] });
  expect(await flint.notes.show({ note: 'Aim' })).toEqual(await folder.json('note', 'show', 'Aim'));
  expect(await flint.notes.list({ status: 'done' })).toMatchObject([{ title: 'Aim' }]);
  for (const _ of [1, 2, 3, 4]) await flint.undo();
  expect([folder.read('Mesh/Plan.md'), await flint.notes.list()]).toMatchObject([
    PLAN['Mesh/Plan.md'],
    [{ title: 'Plan' }],
  ]);
});

test('calls overlap, on several Flints, and close waits for them', async () => {
  const { folder, flint } = await opened();
  const other = await openFlint(folder.write({ '../B/flint.toml': '', '../B/Mesh/Plan.md': '' }).path('../B'));
  const keys = ['a', 'b', 'c', 'd'];
  for (const key of keys) for (const { notes } of [flint, other]) void notes.set({ note: 'Plan', add: { keys: key } });
  await Promise.all([flint.close(), other.close()]);
  for (const path of ['Mesh/Plan.md', '../B/Mesh/Plan.md'])
    expect(
      folder
        .read(path)
        .match(/(?<=- )\w/g)
        .sort(),
    ).toEqual(keys);
  await expect(flint.notes.list()).rejects.toThrow('has been closed');
  expect(() => flint.events()).toThrow('has been closed');
});

test('every failure is a FlintError with a code and a fix', async () => {
  const { folder, flint } = await opened();
  const failures = [
    [() => openFlint(folder.path('..')), 'not_found'],
    [() => openFlint(7), 'invalid_input'],
    [() => flint.notes.show({ note: 'Nothing' }), 'not_found'],
    [() => flint.notes.create({ title: 'Plan' }), 'conflict'],
    [() => flint.notes.create({ title: 'a/b' }), 'invalid_input'],
    [() => flint.notes.create({ title: 'a', tags: 'two words' }), 'invalid_input'],
    [() => flint.notes.list({ field: 'nothing' }), 'invalid_input'],
    [() => flint.undo(), 'not_found'],
    [() => flint.notes.show(), 'invalid_input'],
    [() => flint.notes.set(null), 'invalid_input'],
    [() => flint.undo({ id: 1, run: 1 }), 'invalid_input'],
    [async () => flint.events({ type: 'Nothing' }), 'invalid_input'],
    [
      () =>
        flint.notes.list({
          get tag() {
            throw Object.assign(new Error('open'), { code: 'EBUSY' });
          },
        }),
      'busy',
    ],
  ];
  for (const [fail, code] of failures) {
    const error = await fail().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FlintError);
    expect(error, error.message).toMatchObject({ code, fix: expect.stringMatching(/\w/) });
  }
});

test('paths start at the root, whatever the current folder is', async () => {
  const { folder, flint } = await opened({ 'Mesh/a/Plan.md': '', 'Mesh/a/Sub/x.md': '', 'Mesh/a/Mesh/Plan.md': '' });
  const before = process.cwd();
  process.chdir(folder.path('Mesh/a'));
  onTestFinished(() => process.chdir(before));
  expect((await flint.notes.move({ note: 'Mesh/Plan.md', into: 'Sub' })).path).toBe('Mesh/Sub/Plan.md');
  expect((await openFlint()).root).toBe(folder.root);
  vi.stubEnv('FLINT_ROOT', folder.write({ '../B/flint.toml': '' }).path('../B'));
  expect((await openFlint()).root).toBe(folder.path('../B'));
});

test('operation hooks run, and notices are kept unless a listener takes them', async () => {
  const { folder, flint } = await opened(
    {},
    hook('"pre:cli:launch"', `cat > seen.json; echo '{"warning": "Careful"}'`),
  );
  await registerFlint(folder.root);
  await flint.notes.show({ note: 'Plan' });
  expect(JSON.parse(folder.read('seen.json')).event.payload.arguments).toEqual(['note', 'show', 'Plan']);
  expect(flint.notices).toMatchObject([{ level: 'warn', text: 'Careful' }]);
  const heard = [];
  const listening = await openFlint(folder.root, { onNotice: (notice) => heard.push(notice) });
  await listening.notes.list();
  expect([heard, listening.notices]).toEqual([flint.notices, []]);
});

test('events misses nothing after its call, with a runtime that starts later, and ends on close', async () => {
  const { folder, flint } = await opened();
  const events = flint.events({ type: 'StatusChanged' });
  await folder.start();
  await flint.notes.set({ note: 'Plan', values: { status: 'done' } });
  await folder.wait();
  const later = flint.events().next();
  expect((await events.next()).value).toMatchObject({ source: 'command', payload: { to: 'done' } });
  const waiting = events.next();
  await flint.close();
  expect(await Promise.all([later, waiting])).toMatchObject([{ done: true }, { done: true }]);
});

test('the built library prints nothing, leaves no listener, and lets its program handle a signal and end', async () => {
  const program = `import { createRequire } from 'node:module';
import { FlintError, openFlint } from 'flint';
const listeners = () => process.eventNames().map((name) => [name, process.listenerCount(name)]).join();
let signals = 0;
process.on('SIGINT', () => signals++);
const before = listeners();
const flint = await openFlint();
const loop = flint.events({ type: 'TagAdded' }).next();
await flint.notes.list();
const error = await flint.notes.set({ note: 'Plan', values: { a: 1 } }).catch((thrown) => thrown);
await flint.close();
await loop;
const isOneClass = createRequire(import.meta.url)('flint').FlintError === FlintError;
console.log(error instanceof FlintError, isOneClass, signals, flint.notices.length, listeners() === before);`;
  const { folder } = await opened(
    { 'program.mjs': program, 'Mesh/Broken.md': '---\na: [\n---\n' },
    hook('"pre:*:update"', 'kill -INT $PPID; exec sleep 600'),
  );
  await registerFlint(folder.root);
  mkdirSync(folder.path('node_modules'));
  symlinkSync(REPO, folder.path('node_modules/flint'));
  expect(await folder.exec(process.execPath, ['program.mjs'])).toEqual({
    code: 0,
    stdout: 'true true 1 1 true\n',
    stderr: '',
  });
});

test('a call uses its input as it was, and a path can be followed before there is a note at it', async () => {
  const { folder, flint } = await opened();
  await folder.flint('runtime', 'start');
  const created = flint.events({ type: 'FileCreated', note: 'Mesh/Later.md' }).next();
  const values = { n: 1 };
  const creating = flint.notes.create({ title: 'Later', values });
  values.n = 2;
  await creating;
  expect((await created).value.payload).toMatchObject({ path: 'Mesh/Later.md', frontmatter: { n: 1 } });
});
