import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPO, Sandbox } from '../../../test/support/sandbox.ts';

const PAGE = readFileSync(join(REPO, 'docs', 'getting-started.md'), 'utf8');

/**
 * What differs from one replay to the next: an id, a date, a time of day, the numbers that are measured, and the number
 * of an operation and the folder in which it found its note, since hooks that run side by side write in either order.
 */
const VARYING =
  /\b[\da-f]{8}(?:-[\da-f-]{27})?\b|\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d|\d+ notes|pid \d+|operation \d+|(?<=set updated )(?:Books|Tasks\/Done)(?=\/Dune)|(?<=\()[\d.]+ m?s(?=\))/g;

const literal = (text: string) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** Fits the output that the page shows, with a group for each part that varies. A line of `…` is any lines. */
function patternOf(shown: string) {
  const fixedParts = shown.split(VARYING).map(literal);
  return new RegExp(`^${fixedParts.join(`(${VARYING.source})`).replaceAll('…\n', '(?:.*\n)*')}$`);
}

test('each command of Getting started prints what the page shows', async () => {
  const box = new Sandbox();
  const vault = box.folder('MyVault', {
    '.obsidian/templates.json': '{"folder": "Templates"}',
    'Templates/Task.md': '---\nstatus: todo\n---\n',
    'Welcome.md': 'A note that was there before.\n',
  });
  const env = { PATH: `${join(REPO, 'dist', 'bin')}:${box.env.PATH}` };
  const transcript = PAGE.match(/(?<=^```console\n).*?(?=^```$)/gms).join('');
  const steps = [...transcript.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)];
  // A reader types the id or date that their own output had, in place of the page's.
  const real = new Map<string, string>();
  let hooksWritten = '';

  for (const [, typed, shown] of steps) {
    const command = typed.replace(VARYING, (value) => real.get(value));
    const { code, stdout, stderr } = await vault.exec('sh', ['-c', command], { env });
    // A start that is slow says how far it is.
    const said = stderr.replace(/^Reading notes.*\n/gm, '');
    expect({ command, code, said }).toEqual({ command, code: 0, said: '' });
    const printed = stdout.replaceAll(box.root, '/home/you');
    expect(printed, command).toMatch(patternOf(shown));
    const [, ...values] = patternOf(shown).exec(printed);
    for (const [index, value] of (shown.match(VARYING) ?? []).entries()) real.set(value, values[index]);
    hooksWritten += vault.read('flint-hooks.toml');
  }

  expect(hooksWritten).toContain(/(?<=^```toml\n).*?(?=^```$)/ms.exec(PAGE)[0]);
  expect(vault.read('Books/Dune.md')).toMatch(/^status: done\ncompleted: \d{4}-/m);
});
