import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { plainOverwrite } from '../src/commit/edit-in-place.ts';
import { mend } from '../src/commit/mend.ts';
import { OpenNote } from '../src/commit/open-note.ts';
import { realWorld } from '../src/commit/real-world.ts';
import { mendCreation } from '../src/commit/whole-file.ts';

test('after a power cut, any mix of old and new sectors, at either length, becomes one whole note', async () => {
  const box = new Sandbox();
  const file = box.path('n.md');
  const note = (value: string) =>
    Buffer.from(`---\na: ${value}\n---\n${Array.from({ length: 250 }, (_, line) => `line ${line}\n`).join('')}`);
  const value = fc.stringMatching(/^[a-z]{1,40}$/);
  const sectors = fc.array(fc.boolean(), { minLength: 5, maxLength: 5 });
  const property = fc.asyncProperty(value, value, sectors, fc.boolean(), async (old, fresh, isNew, hasNewLength) => {
    const edit = { before: note(old), after: note(fresh) };
    const images = plainOverwrite(edit);
    const mixed = isNew.map((each, index) =>
      images[each ? 'after' : 'before'].subarray(index * 512, (index + 1) * 512),
    );
    writeFileSync(file, Buffer.concat(mixed).subarray(0, edit[hasNewLength ? 'after' : 'before'].length));
    const isMade = await OpenNote.use(realWorld(box.root), 'n.md', (open) => {
      open.ageMs = () => 60_000;
      return mend(open, edit, { hasRestarted: true }, () => {});
    });
    expect(readFileSync(file, 'utf8')).toBe(String(isMade ? edit.after : edit.before));
  });
  await fc.assert(property, { numRuns: 100 });
});

test.each([
  ['', false],
  ['A new', false],
  ['A new note\n', true],
  ['Typed since\n', true],
])('a new note that holds %j after a crash is kept: %s', async (found, isKept) => {
  const folder = new Sandbox().write({ 'n.md': found });
  expect(await mendCreation(realWorld(folder.root).disk, 'n.md', Buffer.from('A new note\n'), Date.now())).toBe(isKept);
  expect(folder.has('n.md') && folder.read('n.md')).toBe(isKept && found);
});
