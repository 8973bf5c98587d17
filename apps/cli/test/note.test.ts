// Flags, text and exit codes. The rules themselves are tested through the API, in packages/api/test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FLINT, Sandbox } from '../../../test/support/sandbox.ts';
import { isAlive } from '../../../test/support/watched.ts';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const CYRILLIC = '\xcf\xf0\xe8\xe2\xe5\xf2';
const flintWith = (files = {}) => new Sandbox().flintFolder('Notes', files);

async function withHooks(hooks: [on: string, command: string][]) {
  const config = hooks.map(([on, command]) => `[[hooks."${on}"]]\ncommand = ${JSON.stringify(command)}\n`).join('');
  const flint = flintWith({ 'flint-hooks.toml': config, 'Mesh/A.md': '' });
  await flint.flint('register');
  return flint;
}

test('create numbers a typed note and gives it an id', async () => {
  const flint = flintWith();
  const args = '--type task --set status=todo --set up=[[A]] --set n=2 --tag a --body Hi'.split(' ');
  const created = await flint.json('note', 'create', ...args, 'Fix it');
  expect(created).toEqual({
    operation: 'create',
    path: 'Mesh/(Task) 001 Fix it.md',
    oldPath: null,
    changed: true,
    frontmatter: { id: expect.stringMatching(UUID), status: 'todo', up: '[[A]]', n: 2, tags: ['a'] },
    relinked: [],
    mentions: [],
  });
  expect(flint.read(created.path)).toBe(
    `---\nid: ${created.frontmatter.id}\nstatus: todo\nup: "[[A]]"\nn: 2\ntags:\n  - a\n---\nHi\n`,
  );
  await flint.run(['note', 'create', 'Plain', '--folder', 'Ideas', '--body', '-'], { input: 'From stdin\n' });
  expect(flint.read('Mesh/Ideas/Plain.md')).toMatch(/---\nFrom stdin\n$/);
});

test('commands at once get distinct numbers, and lose no edit', async () => {
  const flint = flintWith({ 'Mesh/Shared.md': '' });
  const each = ['a', 'b', 'c'];
  await Promise.all(
    each.flatMap((key) => [
      flint.flint('note', 'create', key, '--type', 'Task'),
      flint.flint('note', 'set', 'Shared', `${key}=1`),
    ]),
  );
  const numbers = readdirSync(flint.path('Mesh')).flatMap((name) => name.match(/\d+/) ?? []);
  expect(numbers.sort()).toEqual(['001', '002', '003']);
  expect(Object.keys((await flint.json('note', 'show', 'Shared')).frontmatter).sort()).toEqual(each);
});

test('a path to a file never names a namesake elsewhere', async () => {
  const flint = flintWith({ 'README.md': 'no note', 'Mesh/p/README.md': '', 'Mesh/A.md': '', '.trash/Mesh/A.md': '' });
  expect(await flint.fails('note', 'delete', '--permanent', 'README.md')).toContain('If you meant Mesh/p/README.md');
  await flint.run(['note', 'delete', '--permanent', 'A.md'], { cwd: flint.path('.trash/Mesh') });
  const paths = ['README.md', 'Mesh/p/README.md', 'Mesh/A.md', '.trash/Mesh/A.md'];
  expect(paths.map((path) => flint.has(path))).toEqual([true, true, true, false]);
});

test('Mesh may be a symlink', async () => {
  const machine = new Sandbox().write({ 'elsewhere/A.md': 'a', 'elsewhere/(Export) E.md': '[[A]]' });
  const flint = machine.folder('(Flint) F', { 'flint.toml': '' });
  symlinkSync('../elsewhere', flint.path('Mesh'));
  for (const command of ['move A Sub/B', 'delete B', 'restore B']) await flint.flint('note', ...command.split(' '));
  await flint.flint('export', 'build');
  expect([machine.read('elsewhere/Sub/B.md'), flint.read('Exports/E/Export - (F) B.md')]).toEqual(['a', 'a']);
});

test('append and prepend take a list item, or stdin, but no mistyped flag', async () => {
  const flint = flintWith({ 'Mesh/A.md': '---\na: 1\n---\nBody' });
  expect((await flint.json('note', 'append', 'A', '- [ ] one', '--heading', 'Log')).operation).toBe('update');
  await flint.run(['note', 'prepend', 'A', '-'], { input: 'Top\n' });
  await flint.flint('note', 'append', 'A', '--', '--flag');
  expect(await flint.fails('note', 'append', 'A', '--jsno')).toContain('unknown option');
  expect(flint.read('Mesh/A.md')).toBe('---\na: 1\n---\nTop\nBody\n\n## Log\n- [ ] one\n--flag\n');
});

test('doctor reports displaced frontmatter and guessed encodings, and the export holds no properties', async () => {
  const flint = flintWith({
    'Mesh/A.md': '\n---\nsecret: 1\n---\nBody',
    'Mesh/B.md': Buffer.from(CYRILLIC, 'latin1'),
    'Mesh/(Export) E.md': '[[A]]',
  });
  const { findings } = JSON.parse((await flint.run(['doctor', '--json'])).stdout);
  expect(findings.filter(({ path }) => path)).toMatchObject([
    { kind: 'frontmatter', level: 'error', path: 'Mesh/A.md', line: 2 },
    { kind: 'encoding', level: 'warning', path: 'Mesh/B.md' },
  ]);
  await flint.flint('export', 'build');
  expect(flint.read('Exports/E/Export - (Notes) A.md')).toBe('Body');
});

test('each command passes on its flags, and says what it did', async () => {
  const flint = flintWith({ 'T.md': '---\nold: 1\n---\n', 'Mesh/L.md': '---\nup: "[[(Task) 001 A]]"\n---\n' });
  for (const [words, said] of [
    ['note create A --type Task --template T', 'Created Mesh/(Task) 001 A.md'],
    ['helper type newnumber Task --raw', '2\n'],
    ['helper rename A B', '001 B.md\n  Updated links in Mesh/L.md'],
    ['note rename B C', 'Moved Mesh/(Task) 001 B.md → Mesh/C.md'],
    ['note set C n=1 --unset old --no-hooks', 'Updated Mesh/C.md'],
    ['note tag C x y', 'Updated'],
    ['note untag C z', 'Mesh/C.md is unchanged.'],
    ['note show C --no-plugins', /^C {2}Mesh\/C.md\n\n---\nid: .*\nn: 1\ntags:/],
    ['note move C --into P', '→ Mesh/P/C.md'],
    ['note duplicate C D', 'Copied Mesh/P/C.md → Mesh/P/D.md'],
    ['note archive D', 'Archived Mesh/P/D.md → Mesh/Archive/P/D.md'],
    ['helper delete C --archive', 'Removed links from the properties of Mesh/L.md'],
    ['index --dry-run', 'Would give an id to Mesh/L.md'],
  ] as const)
    expect(await flint.flint(...words.split(' ')), words).toMatch(said);
  expect(await flint.write({ 'Mesh/Broken.md': '---\na: [\n---\n' }).fails('index')).toContain(
    'Warning: Mesh/Broken.md',
  );
});

test('list prints a table, in which a note cannot steer the terminal', async () => {
  const flint = flintWith({
    'Mesh/A.md': '---\nstatus: ["[[Todo]]"]\ntags: [proj/web, x]\npriority: 1\n---\n',
    'Mesh/B.md': '---\nstatus: "\\e[31m"\ntags: x\n---\n',
    'Mesh/Archive/C.md': '---\nstatus: done\ntags: x\n---\n',
  });
  const table = await flint.flint(...'note list --columns priority --tag x --field status!= --no-archived'.split(' '));
  expect(table).toMatch(/^TITLE +STATUS +TAGS +PRIORITY +PATH\nA +\[\[Todo\]\] +#proj\/web #x +1 +Mesh.*\nB .*\n$/);
  expect(table).not.toContain('\x1b');
});

test('hooks are heard, the result comes before the last of them, and JSON stays whole', async () => {
  const flint = await withHooks([
    ['post:*:update', `echo '{"message": "M1", "warning": "W1", "error": "E1"}'`],
    ['post:*:update', 'echo Broken >&2; exit 1'],
    ['*:cli:exit', 'echo "{\\"message\\": \\"$FLINT_PHASE\\"}"'],
  ]);
  const { code, stdout, stderr } = await flint.run(['note', 'tag', 'A', 'x', '--json']);
  expect([code, JSON.parse(stdout).changed]).toEqual([0, true]);
  expect(stderr).toMatch(/M1\nWarning: .*W1\nError: .*E1\n.*Broken\n.*exited with 1/);
  expect(await flint.flint('note', 'tag', 'A', 'y')).toMatch(/: pre\n✓ Updated Mesh\/A.md\n.*: post\n$/);
});

test('Ctrl-C ends the hook too', async () => {
  const flint = await withHooks([['pre:*:*', 'echo $$ > pid.new; mv pid.new pid; exec sleep 600']]);
  const command = spawn(process.execPath, [FLINT, 'note', 'delete', 'A'], { cwd: flint.root, env: flint.env });
  await expect.poll(() => flint.has('pid')).toBe(true);
  command.kill('SIGINT');
  expect(await once(command, 'exit')).toEqual([null, 'SIGINT']);
  await expect.poll(() => isAlive(Number(flint.read('pid')))).toBe(false);
  expect(flint.has('Mesh/A.md')).toBe(true);
});
