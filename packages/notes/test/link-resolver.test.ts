import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LinkResolver } from '../src/link-resolver.ts';

test('a link resolves alike whether the lookup gives only its namesakes or all files', () => {
  const name = fc
    .tuple(
      fc.constantFrom('', 'x/', 'x/y/'),
      fc.constantFrom('a', 'A', 'a.b', 'é', 'e\u0301', 'ΑΣ', 'ας', 'a.Σ'),
      fc.constantFrom('', '.md', '.MD', '.md.md'),
    )
    .map((parts) => parts.join(''));
  const written = fc.tuple(fc.constantFrom('', '', '/', './', '../'), name).map((parts) => parts.join(''));
  const links = fc.array(fc.tuple(written, name), { minLength: 30 });
  fc.assert(
    fc.property(fc.uniqueArray(name, { minLength: 8 }), links, (paths, links) => {
      const [some, all] = [new LinkResolver(() => paths), new LinkResolver(paths)];
      expect(links.map((each) => some.resolve(...each))).toEqual(links.map((each) => all.resolve(...each)));
    }),
  );
});
