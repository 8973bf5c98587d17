import { statSync, truncateSync } from 'node:fs';
import { encodeText } from '@flint/files/text';
import { expect, test } from 'vitest';
import { brief, note, statusEdit } from '../../../../test/support/notes.ts';
import { hook, RECORDER, Watched } from '../../../../test/support/watched.ts';

const A = 'Mesh/a.md';
const saved = (text, encoding, bom, eol) => encodeText({ text: text.replaceAll('\n', eol), encoding, bom });

test('flint-hooks.toml is read in any of those encodings', async () => {
  const config = saved(hook('RuntimeStart', 'echo café > ran'), 'utf-16le', true, '\r\n');
  const flint = await Watched.start({ 'flint-hooks.toml': config });
  await flint.wait();
  expect(flint.read('ran')).toBe('café\n');
});

test('odd notes never stop the start, and nothing in them is evaluated', async () => {
  const flint = Watched.make();
  const script = `---js\n{ status: require('fs').writeFileSync(${JSON.stringify(flint.path('evaluated'))}, '') }\n---\n`;
  flint.write({
    'Mesh/js.md': script,
    'Mesh/text.md': '--- some text\nstatus: a\n---\n',
    'Mesh/open.md': '---\nstatus: a\n',
    'Mesh/empty.md': '',
    'Mesh/template.md': note('a', 'created: {{date}}\n'),
    'Mesh/binary.md': Buffer.from([0xff, 0xfe, 0, 0xd8, 1]),
    'Mesh/tag.md': note('a', 'tags:\n  - #urgent\n'),
  });
  expect((await (await flint.start()).status()).notes).toBe(7);
  expect(await flint.log()).toMatch(/Mesh\/tag.md, line 4: #urgent is a YAML comment.*"#urgent"/);
  const events = await flint
    .write({ 'Mesh/js.md': `${script}more\n`, 'Mesh/template.md': note('a', 'created: {{time}}\n') })
    .events(3);
  expect(events.map(brief).sort()).toEqual([
    'FieldChanged Mesh/template.md created {{date}}>{{time}}',
    'FileChanged Mesh/js.md',
    'FileChanged Mesh/template.md',
  ]);
  expect(flint.has('evaluated')).toBe(false);
});

test('input past each limit is refused with its message, under a memory cap', async () => {
  const bomb = Array.from({ length: 40 }, (_, n) => `a${n}: &a${n} [${n ? `*a${n - 1}, *a${n - 1}` : 'x'}]\n`).join('');
  const tooMuch = { wide: `x: ${'y'.repeat(1 << 20)}\n`, bomb, deep: `x: ${'['.repeat(200_000)}\n` };
  const flint = Watched.make(
    Object.fromEntries(['huge', ...Object.keys(tooMuch)].map((name) => [`Mesh/${name}.md`, note('todo')])),
  );
  await flint.run(['runtime', 'start'], { env: { NODE_OPTIONS: '--max-old-space-size=64' } });
  truncateSync(flint.path('Mesh/huge.md'), 4 * 1024 ** 3);
  for (const [name, yaml] of Object.entries(tooMuch)) flint.write({ [`Mesh/${name}.md`]: note('done', yaml) });
  const errors = Object.fromEntries(
    (await flint.events(3)).map(({ payload }) => [payload.path, payload.frontmatterError]),
  );
  expect(errors).toEqual({
    'Mesh/wide.md': expect.stringContaining('1 MiB'),
    'Mesh/bomb.md': expect.stringContaining('aliases'),
    'Mesh/deep.md': expect.stringContaining('nesting'),
  });
  expect((await flint.status()).problems).toMatchObject([
    { kind: 'frontmatter', message: expect.stringContaining('3 note(s)') },
    { kind: 'too-large', message: expect.stringContaining('64 MiB') },
  ]);
  await flint.write({ 'Mesh/huge.md': note('done') }).expectEvents(statusEdit('Mesh/huge.md', 'todo', 'done'));
  expect(await flint.problems()).toEqual(['frontmatter']);
});

test('a note with thousands of tags does not store its frontmatter thousands of times', async () => {
  const flint = Watched.make({ 'flint-hooks.toml': RECORDER.replace('"*"', 'FileCreated') });
  await flint.run(['runtime', 'start'], { env: { NODE_OPTIONS: '--max-old-space-size=128' } });
  const tags = Array.from({ length: 20_000 }, (_, n) => `tag${n}`);
  await flint.write({ [A]: note('a', `tags: [${tags}]\n`) }).expectEvents([`FileCreated ${A}`]);
  await flint.stop();
  expect(statSync(flint.stateFile('state.db')).size).toBeLessThan(20_000_000);
});
