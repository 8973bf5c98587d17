import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { distPath } from '@flint/files/locations';
import { filesByName, LinkResolver, lazyResolver } from '@flint/notes/link-resolver';
import { readBuild } from '@flint/platform/build';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { type Folder, Sandbox } from '../../../test/support/sandbox.ts';
import { buildExports, exportStatuses } from '../src/build.ts';
import { Stamps } from '../src/stamps.ts';
import { stemOf } from '../src/stem.ts';

const GUIDE = 'Mesh/(Export) Guide.md';
const NOTES = ['A', 'B', 'C', 'D', 'x/A', 'x/b', 'y/A', 'pic.png'].map((name) => `Mesh/${name}.md`);
const OTHERS = ['Media/pic.png', 'Mesh/x/pic.png', 'Media/t.txt', 'Mesh/K.canvas'];
const FILLERS = Array.from({ length: 100 }, (_, index) => `F${index}`);

const target = fc.constantFrom('A', 'A', 'B', 'B', 'C', 'D', 'x/A', '../B', 'pic.png', 't.txt', 'K.canvas', '');
const link = fc
  .tuple(fc.constantFrom('', '!'), target, fc.constantFrom('', '', '#One', '#Two', '#^id'))
  .map(([mark, name, subpath]) => `${mark}[[${name}${subpath}]]`);
const prose = fc.constantFrom('word', 'note[^1] ^id', '[^1]: [[D]]', '%%[[C]]%%', '<!-- x -->', '%% open');
const part = fc.array(fc.oneof({ arbitrary: link, weight: 3 }, prose), { maxLength: 2 }).map((all) => all.join('\n\n'));
const drawing = '\n\n%%\n## Drawing\n```json\n{"elements":[]}\n```\n%%\n';
const note = fc
  .tuple(fc.constantFrom('', '', 'aliases: [B]', 'excalidraw-plugin: parsed'), part, part, part)
  .map(([key, top, one, two]) => {
    return `---\n${key}\n---\n${top}\n\n# One\n\n${one}\n\n# Two\n\n${two}${key.startsWith('ex') ? drawing : ''}`;
  });
const canvas = fc
  .tuple(part, fc.constantFrom(...NOTES), fc.constantFrom('', '#One'))
  .map(([text, file, subpath]) => JSON.stringify({ nodes: [{ text }, { file, subpath }] }));
const other = fc.oneof(canvas, prose);
const guide = fc
  .tuple(fc.constantFrom(0, 1, 2, 2, -1, -1, -1), fc.array(link, { minLength: 2, maxLength: 5 }))
  .map(([depth, links]) => `---\nexport-depth: ${depth}\n---\n${links.join('\n\n')}\n\n![[Fillers#All]]`);
const anyPath = fc.constantFrom(...NOTES, ...OTHERS);

const write = (path: fc.Arbitrary<string>, text: fc.Arbitrary<string>) => fc.tuple(fc.constant('write'), path, text);
const edit = fc.oneof(
  { arbitrary: write(fc.constantFrom(...NOTES), note), weight: 6 },
  { arbitrary: write(fc.constantFrom(...OTHERS), other), weight: 2 },
  write(fc.constantFrom(GUIDE, 'Mesh/(Export) Second.md'), guide),
  write(fc.constant('flint.toml'), fc.constantFrom('[flint]\nname = "F"', '[flint]\nname = "G"')),
  write(fc.constant('flint-hooks.toml'), fc.constantFrom('', '[runtime]\nignore = ["Mesh/x"]')),
  { arbitrary: fc.tuple(fc.constant('remove'), anyPath), weight: 2 },
  { arbitrary: fc.tuple(fc.constant('rename'), anyPath, anyPath), weight: 2 },
  fc.tuple(fc.constant('disguise'), anyPath),
  { arbitrary: fc.tuple(fc.constantFrom('edit built', 'remove built', 'add built'), fc.nat(6)), weight: 2 },
  fc.tuple(fc.constantFrom('flip cache', 'cut cache', 'old cache'), fc.nat(1e6)),
);

/** Other text of the same size, with the modification time that the file had. */
function disguise(file: string) {
  utimesSync(file, 1000, 1000);
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(/[A-Dw]/g, (letter) => (letter === 'A' ? 'B' : 'A')),
  );
  utimesSync(file, 1000, 1000);
}

function filesIn(folder: string) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort() : [];
  return names.filter((name) => statSync(join(folder, name)).isFile());
}

function apply(flint: Folder, [kind, first, second]) {
  if (kind === 'write') flint.write({ [first]: second });
  else if (kind === 'remove') rmSync(flint.path(first), { force: true });
  else if (kind === 'disguise' && flint.has(first)) disguise(flint.path(first));
  else if (kind === 'rename' && flint.has(first) && !flint.has(second)) {
    renameSync(flint.path(first), flint.write({ [second]: '' }).path(second));
  } else if (kind === 'add built') flint.write({ [`Exports/Guide/Export - (F) ${'ABCDEFG'[first]}.md`]: 'mine' });
  else if (kind.endsWith('built')) {
    const names = filesIn(flint.path('Exports/Guide')).filter((name) => !/ F\d/.test(name));
    const name = names[first % names.length];
    if (name && kind === 'remove built') rmSync(flint.path(`Exports/Guide/${name}`));
    else if (name?.startsWith('Export')) disguise(flint.path(`Exports/Guide/${name}`));
  }
}

function damage(cache: string, earlier: Map<string, Buffer>, [kind, place]) {
  for (const name of kind.endsWith('cache') ? filesIn(cache) : []) {
    const bytes = readFileSync(join(cache, name));
    const at = place % (bytes.length || 1);
    if (kind === 'flip cache') bytes[at] ^= 1;
    const damaged = kind === 'old cache' ? earlier.get(name) : kind === 'cut cache' ? bytes.subarray(0, at) : bytes;
    writeFileSync(join(cache, name), damaged ?? '');
  }
}

/** Files of the latest tick are never taken from the cache, so without this little would be. */
function awaitNextTick(flint: Folder) {
  const now = () => statSync(flint.write({ '.tick': '.' }).path('.tick')).ctimeMs;
  for (const start = now(); now() === start; );
}

async function outcome(flint: Folder, home: () => string) {
  vi.stubEnv('FLINT_HOME', home());
  const statuses = (await exportStatuses(flint.root)).map((status) => ({ ...status, builtAt: null }));
  vi.stubEnv('FLINT_HOME', home());
  const report = await buildExports(flint.root, {});
  const files = ['Exports', '.trash'].flatMap((folder) =>
    filesIn(flint.path(folder)).map((name) => [name, flint.read(join(folder, name)).replace(/"builtAt": ".*"/, '')]),
  );
  return {
    ...report,
    statuses,
    files,
    built: report.built.map(({ bundle }) => ({ ...bundle, files: bundle.files.map(({ name, hash }) => [name, hash]) })),
    failed: report.failed.map(({ name, error }) => [name, messageOf(error)]),
    compiled: report.built.flatMap(({ bundle }) => bundle.files.flatMap((file) => ('text' in file ? file.name : []))),
  };
}

test.each([
  { size: 'small', fillers: [], numRuns: 15 },
  { size: 'large', fillers: FILLERS, numRuns: 2 },
])('after any edits, a $size export is as it would be without a cache', async ({ fillers, numRuns }) => {
  const machine = new Sandbox();
  let count = 0;
  const newFolder = () => machine.path(`${count++}`);
  let spared = 0;
  const start = fc.tuple(guide, ...NOTES.map(() => fc.option(note)), ...OTHERS.map(() => fc.option(other)));
  const rounds = fc.array(fc.array(edit, { minLength: 1, maxLength: 2 }), { minLength: 6, maxLength: 8 });
  const holds = fc.asyncProperty(start, rounds, async (texts, edits) => {
    const files = Object.fromEntries([
      ...[GUIDE, ...NOTES, ...OTHERS].flatMap((path, index) => (texts[index] === null ? [] : [[path, texts[index]]])),
      ...fillers.map((name) => [`Media/${name}.png`, name]),
      ['Mesh/Fillers.md', `# All\n\n${fillers.map((name) => `![[${name}.png]]`).join(' ')}`],
      ['flint.toml', '[flint]\nname = "F"'],
    ]);
    const [cached, plain] = [0, 1].map(() => machine.folder(`${count++}`, files));
    const home = newFolder();
    const cache = join(home, 'cache', 'exports');
    const earliest = new Map<string, Buffer>();
    for (const round of [[], ...edits]) {
      for (const each of round) {
        for (const flint of [cached, plain]) apply(flint, each);
        damage(cache, earliest, each);
      }
      awaitNextTick(cached);
      const { compiled, ...got } = await outcome(cached, () => home);
      const { compiled: all, ...expected } = await outcome(plain, newFolder);
      expect(got).toEqual(expected);
      // Both could be wrong in the same way about what already lies in the folder.
      for (const { name, files } of got.built) {
        for (const [file, hash] of files)
          expect(hashOf(readFileSync(cached.path(`Exports/${name}/${file}`)))).toBe(hash);
      }
      spared += all.length - compiled.length;
      for (const name of filesIn(cache)) if (!earliest.has(name)) earliest.set(name, readFileSync(join(cache, name)));
    }
  });
  await fc.assert(holds, { numRuns: Number(process.env.HISTORIES ?? numRuns) });
  expect(spared).toBeGreaterThan(numRuns);
});

test('a rebuild compiles only what an edit reaches, and all for a cache of another build', async () => {
  const flint = new Sandbox().flintFolder('F', {
    [GUIDE]: '[[A]] [[B]] [[C]]',
    'Mesh/A.md': '![[Part#One]]',
    'Mesh/B.md': '[[Later]]',
    'Mesh/C.md': 'A',
    'Mesh/Part.md': '# One\nshared\n# Two\nprivate',
  });
  vi.stubEnv('FLINT_HOME', flint.env.FLINT_HOME);
  const cache = join(flint.env.FLINT_HOME, 'cache', 'exports');
  const compiledAfter = async (files = {}) => {
    awaitNextTick(flint.write(files));
    const [{ bundle }] = (await buildExports(flint.root, {})).built;
    return bundle.files.flatMap((file) => ('text' in file ? file.name.slice('Export - (F) '.length, -3) : []));
  };
  await compiledAfter();
  expect(await compiledAfter()).toEqual([]);
  expect(await compiledAfter({ 'Mesh/Part.md': '# One\n%%shared%%' })).toEqual(['A']);
  expect(await compiledAfter({ 'Mesh/Later.md': '' })).toEqual(['B']);
  // B's link, and the one that A quotes, lead to an exported file only while the guide links to it too.
  await compiledAfter({ 'Mesh/Part.md': '# One\n[[Later]]' });
  expect(await compiledAfter({ [GUIDE]: '[[A]] [[B]] [[C]] [[Later]]' })).toEqual(['Guide', 'A', 'B', 'Later']);
  expect(await compiledAfter({ [GUIDE]: '[[A]] [[B]] [[C]]' })).toEqual(['Guide', 'A', 'B']);
  for (const _ of ['sets the time', 'keeps size and time']) {
    disguise(flint.path('Mesh/C.md'));
    expect(await compiledAfter()).toEqual(['C']);
  }
  const file = join(cache, readdirSync(cache)[0]);
  writeFileSync(file, readFileSync(file, 'latin1').replace(readBuild(distPath()).id, 'another-one!'), 'latin1');
  expect(await compiledAfter()).toEqual(['Guide', 'A', 'B', 'C']);
});

test('a stamp counts only once the clock of its drive has moved on', () => {
  const { root } = new Sandbox();
  const stamps = new Stamps(root);
  const { ctimeMs: now, dev } = statSync(root);
  const counts = (stats) => stamps.of({ size: 1, ino: 1, mtimeMs: 0, ctimeMs: 0, dev, ...stats }) !== undefined;
  const onSameDrive = [{ ctimeMs: now - 1 }, { ctimeMs: now }, { mtimeMs: now }];
  const onAnother = [now - 60_000, now - 1].map((ctimeMs) => ({ ctimeMs, dev: -1 }));
  expect([...onSameDrive, ...onAnother].map(counts)).toEqual([true, false, false, true, false]);
});

test('a link resolves among its namesakes as it does among all files, and to a file of its own stem', () => {
  const name = fc
    .tuple(
      fc.constantFrom('', 'x/', 'x/y/'),
      fc.constantFrom('a', 'A', 'a.b', 'é', 'e\u0301', 'ΑΣ', 'ας', 'a.Σ'),
      fc.constantFrom('', '.md', '.MD', '.md.md'),
    )
    .map((parts) => parts.join(''));
  const written = fc.tuple(fc.constantFrom('', '', '/', './', '../'), name).map((parts) => parts.join(''));
  fc.assert(
    fc.property(
      fc.uniqueArray(name, { minLength: 8 }),
      fc.array(fc.tuple(written, name), { minLength: 30 }),
      (paths, links) => {
        const [some, all] = [lazyResolver(filesByName(paths)), new LinkResolver(paths)];
        expect(links.map((each) => some.resolve(...each))).toEqual(links.map((each) => all.resolve(...each)));
        for (const [written, from] of links)
          expect(stemOf(all.resolve(written, from) ?? written)).toBe(stemOf(written));
      },
    ),
  );
});
