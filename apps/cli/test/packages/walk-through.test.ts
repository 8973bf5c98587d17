import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPO, Sandbox } from '../../../../test/support/sandbox.ts';

test("the manual's walk-through works as written", async () => {
  const page = readFileSync(join(REPO, 'docs', 'authoring.md'), 'utf8');
  const script = page.match(/(?<=^```sh\n).*?(?=^```$)/gms).join('');
  const box = new Sandbox();
  const env = { PATH: `${join(REPO, 'dist', 'bin')}:${box.env.PATH}` };
  const { code, stdout, stderr } = await box.exec('sh', ['-e', '-c', script], { env });
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain('\n0 books\n');
  const library = box.folder('(Flint) Library');
  expect(library.read('Mesh/(Dashboard) Reading.md')).toMatch(/^---\nid: [\da-f-]{36}\n---\nBooks read since \d{4}/);
  expect(library.read('inventory.txt')).toContain('Books');
});
