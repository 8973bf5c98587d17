import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, symlinkSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { REPO, Sandbox } from '../../../test/support/sandbox.ts';
import { withLock } from '../src/lock.ts';

function scratch() {
  const machine = new Sandbox();
  vi.stubEnv('FLINT_HOME', machine.env.FLINT_HOME);
  return { machine, vault: machine.folder('vault') };
}

test('callers take turns by whatever path they come, also after one throws, and leave nothing in the vault', async () => {
  const { machine, vault } = scratch();
  symlinkSync(vault.root, machine.path('link'), 'junction');
  const steps = [];
  const work = async () => {
    steps.push('in');
    await setTimeout(20);
    steps.push('out');
    throw new Error('failed');
  };
  await Promise.allSettled(['vault/a', 'link/a', 'vault/a'].map((path) => withLock(machine.path(path), work)));
  expect(steps).toEqual(['in', 'out', 'in', 'out', 'in', 'out']);
  expect(await withLock(vault.path('a'), () => withLock(vault.path('b'), () => readdirSync(vault.root)))).toEqual([]);
});

test('the lock of another process holds until that process is killed', async () => {
  const { machine, vault } = scratch();
  await withLock(vault.path('a'), () => {});
  const [name] = readdirSync(machine.path('.flint-home/locks'));
  const script = `globalThis.db = new (require('libsql'))(process.argv[1]);
    db.exec('BEGIN EXCLUSIVE'); console.log('held'); process.stdin.resume();`;
  const holder = spawn(process.execPath, ['-e', script, machine.path(`.flint-home/locks/${name}`)], { cwd: REPO });
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, 'data');
  const waiting = withLock(vault.path('a'), () => holder.killed);
  await setTimeout(30);
  holder.kill('SIGKILL');
  expect(await waiting).toBe(true);
});

test('a FLINT_HOME that cannot hold locks is named, with the fix', async () => {
  const { machine, vault } = scratch();
  machine.write({ '.flint-home': '' });
  await expect(withLock(vault.path('a'), () => {})).rejects.toMatchObject({
    fix: expect.stringContaining('FLINT_HOME'),
  });
});
