import { expect, test } from 'vitest';
import { InProcess } from '../../../test/support/in-process.ts';

const TASK = 'Mesh/(Task) 007 Login.md';

test('rename keeps the type and number, unless the new title has its own', async () => {
  const flint = InProcess.make({ [TASK]: '', 'Mesh/a.md': '[[(Task) 007 Login]]' });
  await flint.call('notes.retitle', { note: 'Login', title: 'Sign in' });
  expect(flint.read('Mesh/a.md')).toBe('[[(Task) 007 Sign in]]');
  await flint.call('notes.retitle', { note: 'Sign in', title: '(Plan) 002 Sign in' });
  expect(flint.read('Mesh/a.md')).toBe('[[(Plan) 002 Sign in]]');
});

test.each([
  [false, '.trash/Mesh'],
  [true, 'Mesh/Archive'],
])('delete with archive %j takes links out of properties only', async (archive, folder) => {
  const link = '[[(Task) 007 Login]]';
  const flint = InProcess.make({
    [TASK]: '',
    'Mesh/a.md': `---\nup: "${link}"\nbare: ${link}\nsee:\n  - "[[Mesh/(Task) 007 Login|it]]"\n  - "[[b]]" # stays\nnone: []\n---\n${link}\n`,
    'Mesh/b.md': '---\nbroken: [\n---\n',
  });
  await flint.call('notes.deleteAndUnlink', { note: 'Login', archive });
  expect(flint.read('Mesh/a.md')).toBe(`---\nsee:\n  - "[[b]]" # stays\nnone: []\n---\n${link}\n`);
  expect(flint.has(`${folder}/(Task) 007 Login.md`)).toBe(true);
});

test('index gives an id to each note without one, and goes on after a broken one', async () => {
  const notes = { 'Mesh/a.md': 'Text\n', 'Mesh/b.md': '---\nID: 0\n---\n', 'Mesh/c.md': '---\nid:\n---\n' };
  const flint = InProcess.make(notes);
  flint.write({ '.obsidian/templates.json': '{"folder": "Mesh/Forms"}', 'Mesh/Forms/Book.md': '' });
  expect(await flint.call('notes.giveIds', { dryRun: true })).toEqual(['Mesh/a.md', 'Mesh/c.md']);
  expect(flint.read('Mesh/a.md')).toBe('Text\n');
  expect(await flint.write({ 'Mesh/0.md': '---\nbroken: [\n---\n' }).refusal('notes.giveIds')).toContain('Mesh/0.md');
  expect(Object.keys(notes).map((path) => flint.read(path).replace(/[\da-f-]{36}/, 'UUID'))).toEqual([
    '---\nid: UUID\n---\nText\n',
    notes['Mesh/b.md'],
    '---\nid: UUID\n---\n',
  ]);
});
