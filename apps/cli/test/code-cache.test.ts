import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FLINT, REPO, Sandbox, viaBinary } from '../../../test/support/sandbox.ts';

const CACHES = '.flint-home/cache';

/** Under a V8 flag that the build's caches do not fit, as under another Node. */
function otherNode(box: Sandbox) {
  return async (...args: string[]) => {
    const result = await box.exec(process.execPath, ['--max-semi-space-size=3', FLINT, ...args]);
    expect(result).toMatchObject({ code: 0, stderr: '' });
    return result.stdout;
  };
}

test('the build has caches for the commands, `flint note`, the daemon and the library, so its own Node writes none', async () => {
  const box = new Sandbox();
  const flint = viaBinary(box.flintFolder());
  await flint.flint('runtime', 'start');
  await flint.flint('runtime', 'stop');
  expect(readdirSync(join(REPO, 'dist/bundles')).filter((name) => name.endsWith('.bin'))).toHaveLength(4);
  expect(box.has(CACHES)).toBe(false);
});

test('another Node keeps a cache in FLINT_HOME, and no state of it changes a command', async () => {
  const box = new Sandbox();
  const flint = otherNode(box);
  const expected = await box.flint('hooks', 'schema');
  expect(await flint('hooks', 'schema')).toBe(expected);
  expect(box.has('.flint-home')).toBe(false);

  box.write({ [`${CACHES}/cli-old.bin`]: '' });
  utimesSync(box.path(`${CACHES}/cli-old.bin`), 0, 0);
  await flint('hooks', 'schema');
  const names = readdirSync(box.path(CACHES));
  expect(names).toEqual([expect.stringMatching(/^cli-\w+-\w+\.bin$/)]);
  const file = box.path(`${CACHES}/${names[0]}`);
  const first = statSync(file);
  expect(await flint('hooks', 'schema')).toBe(expected);
  expect(statSync(file).mtimeMs).toBe(first.mtimeMs);
  await flint('list');
  expect(statSync(file).size).toBeGreaterThan(first.size);

  const whole = readFileSync(file);
  for (const damaged of [Buffer.alloc(0), whole.subarray(0, 5000), Buffer.from(whole).fill(0xff, 2000, 9000)]) {
    writeFileSync(file, damaged);
    expect(await flint('hooks', 'schema')).toBe(expected);
    expect(readFileSync(file).equals(damaged)).toBe(false);
  }

  rmSync(box.path(CACHES), { recursive: true });
  box.write({ [CACHES]: 'a file, so nothing can be written under it' });
  expect(await flint('hooks', 'schema')).toBe(expected);
});
