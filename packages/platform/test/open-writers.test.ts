import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { spyOnFs } from '../../../test/support/spy-on-fs.ts';
import { writersFromProc } from '../src/open-writers.ts';

test.runIf(process.platform === 'linux')('one scan serves for files that have not changed since', async () => {
  const box = new Sandbox().write({ 'a.md': 'a', 'b.md': 'b', 'c.md': 'c' });
  const held = fs.openSync(box.path('b.md'), 'w');
  await expect.poll(() => Date.now() - fs.statSync(box.path('b.md')).ctimeMs).toBeGreaterThan(50);
  const readdir = spyOnFs('readdirSync');
  // Time stands still, so that the scan does not expire on a busy machine.
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout'] });
  onTestFinished(() => void vi.runAllTimers().useRealTimers());
  const scans = () => readdir.mock.calls.filter(([path]) => path === '/proc').length;
  const isWritten = async (name: string) => (await writersFromProc(box.root, [name]))?.size === 1;

  expect([await isWritten('a.md'), await isWritten('b.md'), scans()]).toEqual([false, true, 1]);
  fs.closeSync(held);
  expect([await isWritten('b.md'), scans()]).toEqual([false, 1]);

  const later = fs.openSync(box.path('c.md'), 'w');
  expect([await isWritten('c.md'), scans()]).toEqual([true, 2]);
  fs.closeSync(later);
  vi.advanceTimersByTime(1000);
  expect([await isWritten('a.md'), scans()]).toEqual([false, 3]);
});
