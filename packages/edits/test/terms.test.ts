import { decodeText } from '@flint/files/text';
import { Relinker } from '@flint/notes/edit/relink';
import { filesByName } from '@flint/notes/link-resolver';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linkingBody, linkingValue, TITLES } from '../../../test/support/random-links.ts';
import { mentionQuery, termsOf } from '../src/search/terms.ts';

const FILES = TITLES.map((title) => `Mesh/${title}.md`);

function isFound(text: string, title: string, withBareLinks = true) {
  const terms = termsOf('Mesh/Linking.md', decodeText(Buffer.from(text)));
  const has = (wanted: string) =>
    terms.some((term) => (wanted.endsWith('*') ? term.startsWith(wanted.slice(0, -1)) : term === wanted));
  return mentionQuery([title], withBareLinks)?.every((any) => any.some(has)) ?? true;
}

test('the index finds every note that a move would change or report', () => {
  let affected = 0;
  fc.assert(
    fc.property(linkingValue, linkingBody, (value, body) => {
      const text = `---\nrelated: ${value}\n---\n${body}`;
      for (const title of TITLES) {
        for (const [to, isRenamed] of [
          ['Mesh/b/New.md', true],
          [`Mesh/b/${title}.md`, false],
        ] as const) {
          if (isFound(text, title, isRenamed)) continue;
          const relinker = new Relinker(() => FILES, `Mesh/${title}.md`, to);
          expect(relinker.relink(text, 'Mesh/Linking.md'), to).toBe(text);
          expect(relinker.mentions(text, 'Mesh/Linking.md'), to).toBe(false);
        }
      }
      affected += Number(isFound(text, 'Plan'));
    }),
    { seed: 1, numRuns: Number(process.env.TEXTS ?? 1500) },
  );
  expect(affected).toBeGreaterThan(100);
  expect(isFound('The plan is in [[Plan B]].\n', 'Plan')).toBe(false);
  expect(isFound('---\nup: "[[Plan]]"\n---\n[[Plan#Goals|it]]\n', 'Plan', false)).toBe(false);
});

test('a move gives the same text whether or not it can do without the parser', () => {
  const files = [...FILES, 'Mesh/a/Plan.md', 'Mesh/b/Plan.md'];
  const signs = fc.constantFrom('[', ']', '[[', ']]', '](', ')', '<a href="', '">', '\n', '\\', '`', '|', ']: ', ' ');
  const mixed = fc.array(fc.oneof(signs, fc.constantFrom('Plan', '[[Plan]]', './Café', '[[Café]]')), { maxLength: 8 });
  let changed = 0;
  fc.assert(
    fc.property(
      linkingValue,
      fc.oneof(
        linkingBody,
        mixed.map((parts) => parts.join('')),
      ),
      (value, body) => {
        const text = `---\nrelated: ${value}\n---\n${body}`;
        for (const path of ['Mesh/Plan.md', 'Mesh/Café.md']) {
          const [quick, thorough] = [0, 1].map(() => new Relinker(filesByName(files), 'Mesh/Café.md', 'Mesh/b/New.md'));
          Object.assign(thorough, {
            hasOnlyLinksThatStay: () => false,
            dependsOnPlace: () => true,
            mayMention: () => true,
          });
          expect(quick.relink(text, path)).toBe(thorough.relink(text, path));
          changed += Number(quick.relink(text, path) !== text);
        }
      },
    ),
    { seed: 1, numRuns: Number(process.env.TEXTS ?? 1500) },
  );
  expect(changed).toBeGreaterThan(300);
});
