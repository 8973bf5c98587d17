import { expect, test, vi } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { startInBackground } from '../src/background.ts';

test('a process that has reported its failure may end after its crash file is gone', async () => {
  const script = `process.send({ failure: { message: 'No.', fix: String(process.pid) } }, () => {
    require('node:fs').rmSync(process.argv[2]);
    process.exit(1);
  });`;
  const box = new Sandbox().write({ 'failing.cjs': script });
  const crashFile = box.path('stderr.log');
  const install = { node: process.execPath, dist: box.root };
  const start = { name: 'It', bundle: 'failing.cjs', install, args: [crashFile], crashFile };
  const { message, fix: pid } = await startInBackground(start).catch((error) => error);
  expect(message).toBe('No.');
  // An exception from the end of the process would be an unhandled error, which fails the run.
  await vi.waitFor(() => expect(() => process.kill(Number(pid), 0)).toThrow('ESRCH'), 30_000);
});
