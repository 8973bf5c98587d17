import { expect, test } from 'vitest';
import { interpret } from '../src/reconcile/content.ts';
import { doubtFor } from '../src/reconcile/mid-save.ts';

const read = (text) => interpret('note', Buffer.from(text));
const FRONTMATTER = '---\nstatus: todo\n---\n';

// `flint note create` writes such notes, and a wait would merge their first status with the next.
test('a new note of frontmatter alone is believed at once; one that has lost its body is not', () => {
  expect(doubtFor(undefined, read(FRONTMATTER))).toBe(0);
  expect(doubtFor(read(`${FRONTMATTER}A body.\n`).content, read(FRONTMATTER))).toBeGreaterThan(0);
});
