import { rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InProcess } from '../../../../test/support/in-process.ts';
import { note } from '../../../../test/support/notes.ts';
import { hook } from '../../../../test/support/watched.ts';

async function findings(flint) {
  const { ok, findings } = await flint.call('doctor');
  expect(ok).toBe(findings.every(({ level }) => level !== 'error'));
  for (const { fix } of findings) expect(fix).toMatch(/\w/);
  return findings.map(({ level, kind, path, line, hook }) =>
    [level, kind, path ?? hook, line].filter(Boolean).join(' '),
  );
}

test('doctor passes a healthy Flint, and only warns of a stopped runtime', async () => {
  const flint = InProcess.make({ 'Mesh/Sub/a.md': note('todo') });
  expect(await findings(flint)).toEqual(['warning runtime']);
  await flint.start();
  expect(await flint.call('doctor')).toEqual({ ok: true, runtime: 'running', notes: 1, folders: 2, findings: [] });
});

test('doctor finds each fault once, whether or not the runtime runs', async () => {
  const flint = await InProcess.start(
    {
      'Mesh/broken.md': note('todo', 'a: b: c\n'),
      'Mesh/hash.md': note('todo', 'tags:\n  - #urgent\n'),
      'Mesh/x (conflicted copy 2026-01-02).md': note('todo'),
      'Mesh/.trash/broken.md': '---\nnever closed',
    },
    hook('RuntimeStart', './gone.py', 'name = "lost"') + hook('RuntimeStart', 'false', 'name = "fails"'),
  );
  symlinkSync('..', flint.path('Mesh/up'));
  await flint.wait();
  const expected = [
    'error script lost',
    'error frontmatter Mesh/broken.md 3',
    'warning failed-run fails',
    'warning unquoted-tag Mesh/hash.md 4',
    'warning conflict-copy Mesh/x (conflicted copy 2026-01-02).md',
  ];
  expect(await findings(flint)).toEqual(expected);
  await flint.stop();
  expect(await findings(flint)).toEqual(expected.toSpliced(2, 0, 'warning runtime'));
  expect(await flint.run(['doctor'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Fix: Write "#urgent" in quotes'),
  });

  rmSync(flint.path('Mesh'), { recursive: true });
  flint.write({ 'flint-hooks.toml': hook('Oops', 'true') });
  expect(await findings(flint)).toEqual(['error config', 'error missing-folder Mesh', 'warning runtime']);
});

test('doctor names a stopped loop, also after the runtime has ended, until its hook is switched off', async () => {
  const loop = hook('FileChanged', 'echo more >> "$FLINT_NOTE_PATH"', 'name = "loop"');
  const flint = await InProcess.start({ 'Mesh/a.md': note('todo'), 'flint-hooks.toml': loop });
  flint.write({ 'Mesh/a.md': note('done') });
  await expect.poll(() => flint.problems(), { timeout: 90_000, interval: 500 }).toEqual(['loop']);
  expect(await findings(flint)).toEqual(['error loop loop']);
  await flint.stop();
  expect(await findings(flint)).toEqual(['error loop loop', 'warning runtime']);
  await flint.call('hooks.setEnabled', { hook: 'loop', enabled: false });
  expect(await findings(flint)).toEqual(['warning runtime']);
});

test('doctor names a conflict copy that lies beside its original', async () => {
  const flint = InProcess.make({ 'Mesh/n.md': '', 'Mesh/n-DESKTOP-4F7K2LQ.md': '', 'Mesh/m (Case Conflict).md': '' });
  expect(await findings(flint)).toEqual(['warning runtime', 'warning conflict-copy Mesh/n-DESKTOP-4F7K2LQ.md']);
});

test('a running runtime forgets a loop once its hook is switched off', async () => {
  const loop = hook('FileChanged', 'echo more >> "$FLINT_NOTE_PATH"', 'name = "loop"');
  const flint = await InProcess.start({ 'Mesh/a.md': note('todo'), 'flint-hooks.toml': loop });
  flint.write({ 'Mesh/a.md': note('done') });
  await expect.poll(() => flint.problems(), { timeout: 90_000 }).toEqual(['loop']);
  await flint.call('hooks.setEnabled', { hook: 'loop', enabled: false });
  await flint.wait();
  expect(await findings(flint)).toEqual([]);
});

test('hooks check warns of a template note that is missing or is for Templater', async () => {
  const hook =
    '[[hooks.FileCreated]]\nname = "fill"\nactions = [\n{ apply_template = "Gone" },\n{ apply_template = "T" },\n]\n';
  const flint = InProcess.make({ 'flint-hooks.toml': hook, 'Templates/T.md': '<% tp.file.title %>\n' });
  expect((await flint.call('hooks.check')).findings).toMatchObject([
    { level: 'warning', kind: 'action', line: 4, message: expect.stringContaining('There is no template "Gone"') },
    { level: 'warning', kind: 'action', line: 5, message: expect.stringContaining('Templater') },
  ]);
});
