import { readlinkSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Hub } from '../support/hub.ts';
import { Sandbox } from '../support/sandbox.ts';
import { FIRST_RELEASE } from './released.ts';

async function installedByRelease(kind: string, manifest: object, files: object, prepare = (_flint) => {}) {
  const box = new Sandbox();
  const hub = new Hub(box);
  hub.publish('me/a', { [`${kind}.yaml`]: JSON.stringify({ name: 'A', ...manifest }), ...files });
  const flint = box.flintFolder();
  prepare(flint);
  expect(await flint.exec(process.execPath, [FIRST_RELEASE, kind, 'install', 'me/a'])).toMatchObject({ code: 0 });
  hub.goOffline();
  return flint;
}

test('sync gives a shard of the release its names, offline, and an edit goes with its file', async () => {
  const files = { 'dev-init-a.md': '[[sk-a-x]]', 'skills/dev-sk-a-x.md': 'x', 'install/type-a-task.md': 'task' };
  const flint = await installedByRelease('shard', { shorthand: 'a', types: ['Task'] }, files);
  flint.write({ 'Shards/A/skills/dev-sk-a-x.md': 'edited' });
  await flint.fails('shard', 'check');
  await flint.flint('sync');
  expect([flint.has('Shards/A/dev-init-a.md'), flint.read('Shards/A/skills/sk-a-x.md')]).toEqual([false, 'edited']);
  expect(flint.read('Mesh/Metadata/Types/(Type) Task (A Shard).md')).toBe('task');
  expect(await flint.json('shard', 'check')).toMatchObject([
    { problems: [{ message: 'Shards/A/skills/sk-a-x.md was edited.' }] },
  ]);
  expect(await flint.flint('sync')).toContain('up to date');
  expect(await flint.exec(process.execPath, [FIRST_RELEASE, 'shard', 'check'])).toMatchObject({ code: 0 });
});

test('uninstall gives back what the release displaced, also through a symlink', async () => {
  const install = ['CLAUDE.md', '.claude/settings.json', 'new.md'].map((dest) => ({ source: 'f', dest, force: true }));
  const flint = await installedByRelease('mod', { install }, { 'install/f': 'theirs' }, (flint) => {
    flint.write({ 'AGENTS.md': 'mine', '.claude/settings.json': '{}' });
    symlinkSync('AGENTS.md', flint.path('CLAUDE.md'));
  });
  await flint.flint('sync');
  await flint.flint('mod', 'uninstall', 'a');
  expect([flint.read('AGENTS.md'), flint.read('.claude/settings.json'), flint.has('new.md')]).toEqual([
    'mine',
    '{}',
    false,
  ]);
  expect(readlinkSync(flint.path('CLAUDE.md'))).toBe('AGENTS.md');
});
