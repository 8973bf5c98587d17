import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { askForIndex } from '@flint/daemon/client/requests';
import { doStep } from '@flint/edits/actions/do-step';
import { linkTo } from '@flint/edits/actions/note-links';
import { pathOfName } from '@flint/edits/find-note';
import { Places } from '@flint/edits/places';
import { planRelinks } from '@flint/edits/plan/relinks';
import { readTemplate } from '@flint/edits/plan/templates';
import { IndexedVault } from '@flint/edits/search/indexed-vault';
import { messageOf } from '@flint/files/error';
import { parseConfig } from '@flint/hooks/config/parse';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listNotes } from '../../../packages/api/src/notes/listing.ts';
import { linkingBody, linkingValue, TITLES } from '../../../test/support/random-links.ts';
import { MANY_ENTRIES, Watched } from '../../../test/support/watched.ts';

const FOLDERS = ['Mesh', 'Mesh/a', 'Mesh/a/b', 'Mesh/Archive', 'Mesh/Private', 'Media'];
const STATUSES = ['todo', 'Done', '[done, review]', '"[[Done]]"', 'in progress', '', 'Plan: broken'];
const IDS = ['one', 'TWO', 'Plan', '7'];

const pick = fc.constantFrom;
const path = fc
  .tuple(
    pick(...FOLDERS),
    pick(...TITLES),
    pick('.md', '.md', '.md', '.md', '.md', ' (conflicted copy).md', '.canvas', ''),
  )
  .map(([folder, title, ending]) => `${folder}/${title}${ending}`);
const text = fc
  .tuple(pick(...STATUSES), pick(...IDS), pick('[a]', 'a/b, C', '[]'), linkingValue, linkingBody)
  .map(
    ([status, id, tags, value, body]) =>
      `---\nstatus: ${status}\nid: ${id}\ntags: ${tags}\nrelated: ${value}\n---\n${body}`,
  );
const edit = fc.record({
  kind: pick('write', 'write', 'write', 'append', 'latin1', 'empty', 'delete', 'move', 'move folder'),
  which: fc.nat(),
  path,
  text,
  folders: fc.tuple(pick(...FOLDERS.slice(1)), pick(...FOLDERS.slice(1))),
});
const question = fc.record({
  matcher: pick<object>(
    { status: ['done'] },
    { status: ['in progress', 'todo'] },
    { tag: 'c' },
    { tag: 'a/b' },
    { where: { ID: 'two' } },
  ),
  name: pick(...TITLES, ...IDS, 'Fix it', '(task) 007', 'a/plan', '[[café|x]]', 'nothing'),
  which: fc.nat(),
  keepsName: fc.boolean(),
  target: fc.tuple(pick(...FOLDERS.slice(0, 3)), pick(...TITLES)).map(([folder, title]) => `${folder}/${title}.md`),
});

function carryOut(flint: Watched, { kind, which, path, text, folders }) {
  const files = new Places(flint.root).vault.allFiles().filter((file) => file.includes('/'));
  const old = flint.path(files[which % files.length] ?? path);
  const [canvas, fresh] = [JSON.stringify({ nodes: [{ text }] }), flint.path(path)];
  try {
    mkdirSync(dirname(fresh), { recursive: true });
    if (kind === 'write') writeFileSync(fresh, path.endsWith('.canvas') ? canvas : text);
    else if (kind === 'append') appendFileSync(old, text);
    else if (kind === 'latin1') writeFileSync(old, `${text}é`, 'latin1');
    else if (kind === 'empty') writeFileSync(old, '');
    else if (kind === 'delete') rmSync(old);
    else if (kind === 'move') renameSync(old, fresh);
    else renameSync(flint.path(folders[0]), flint.path(folders[1]));
  } catch {
    // The folder is missing, or the target is taken.
  }
}

async function answers(root: string, { matcher, name, which, keepsName, target: renamed }, askRuntime?) {
  const warnings: string[] = [];
  const session = { root, askRuntime, tell: ({ text }) => warnings.push(text) };
  const listed = await listNotes(session as never, { matchers: [matcher] }, false);
  const withIndex = (work: (places: Places) => Promise<unknown>) =>
    work(new Places(root, { askRuntime })).catch(messageOf);
  const notes = new Places(root).all();
  const moved = await withIndex(async (places) => {
    const source = places.read(notes[which % notes.length] ?? '');
    const target = keepsName ? `Mesh/a/c/${basename(source.path)}` : renamed;
    const relinks = await planRelinks(places, { operation: 'move', source, target, text: source.text });
    return [source.path, ...(relinks?.paths ?? [])].flatMap((path) => {
      const { text } = places.read(path);
      const after = relinks?.relink(text, path) ?? text;
      const isMentioned = relinks?.mentions(after, path);
      return after !== text || isMentioned ? { path, after, isMentioned } : [];
    });
  });
  return {
    listed,
    warnings,
    moved,
    found: await withIndex((places) => pathOfName(places, name)),
    link: await withIndex((places) => linkTo(places, renamed)),
    template: await withIndex(async (places) => (await readTemplate(places, { path: name })).path),
  };
}

/** Counts the searches that the index answered. */
function countSearches() {
  const find = vi.spyOn(IndexedVault.prototype, 'find');
  onTestFinished(() => find.mockRestore());
  return () => find.mock.results.filter(({ value }) => value !== undefined).length;
}

function startWith(files: Record<string, string>, config = '') {
  const flint = Watched.make(files).write({ 'flint-hooks.toml': config });
  vi.stubEnv('FLINT_HOME', flint.env.FLINT_HOME);
  return flint.start();
}

test.each([
  ['hints', MANY_ENTRIES, '[runtime]\nignore = ["Mesh/Private", "Mesh/Archive", "plan B.md"]'],
  ['scans', {}, '[runtime]\nwatch = ["."]'],
])('right after any edit, a runtime that relies on %s gives the answers of the disk', async (_, files, config) => {
  const seed = Number(process.env.SEED ?? 1);
  const rounds = Number(process.env.ROUNDS ?? 30);
  const flint = await startWith(
    { ...files, ...Object.fromEntries(fc.sample(fc.tuple(path, text), { seed, numRuns: 40 })) },
    config,
  );
  const searches = countSearches();
  const round = fc.tuple(fc.array(edit, { maxLength: 4 }), question);
  for (const [at, [edits, asked]] of fc.sample(round, { seed, numRuns: rounds }).entries()) {
    for (const each of edits) carryOut(flint, each);
    const quick = await answers(flint.root, asked, askForIndex(flint.root));
    expect(quick, `round ${at}: ${JSON.stringify(asked)}`).toEqual(await answers(flint.root, asked));
  }
  expect(searches()).toBeGreaterThan(2 * rounds);
});

const NOTES = {
  'Mesh/a.md': '---\nid: first\nstatus: done\n---\n',
  'Mesh/b.md': '---\nstatus: todo\n---\n[[a]]\n',
};
const done = async (flint: Watched) => (await flint.json('note', 'list', '--status', 'done')).map(({ title }) => title);

test('a move finds a canvas that is new among the notes, or in a new folder', async () => {
  const flint = await startWith({ ...MANY_ENTRIES, ...NOTES });
  await flint.wait();
  const canvas = JSON.stringify({ nodes: [{ file: 'Mesh/a.md' }] });
  flint.write({ 'Mesh/c.canvas': canvas, 'Mesh/New/d.canvas': canvas });
  const { relinked } = await flint.json('note', 'move', 'a', 'renamed');
  expect(relinked).toEqual(['Mesh/New/d.canvas', 'Mesh/b.md', 'Mesh/c.canvas']);
});

test.each([
  ['{ set = { x = "{{ note.link }}", y = "{% if true %}in {{ note.link }}{% endif %}" } }', 'a', 'in [[Mesh/a|a]]'],
  ['{ add = { back = "x" }, note = ["[[b]]", "[[nowhere]]"], skip_missing = true }', 'b', 'back:'],
  ['{ apply_template = "Meeting" }', 'a', 'kind: meeting'],
])('with the index, %s does not list the vault', async (written, edited, expected) => {
  const flint = await startWith({ ...NOTES, 'Media/A.md': '', 'Templates/Meeting.md': '---\nkind: meeting\n---\n' });
  await flint.wait();
  const listing = vi.spyOn(Places.prototype, 'vault', 'get');
  onTestFinished(() => listing.mockRestore());
  const { runtime, eventHooks } = parseConfig(`[[hooks.FileChanged]]\nactions = [${written}]`);
  const path = 'Mesh/a.md';
  const { ino, birthtimeMs } = statSync(flint.path(path));
  const step = {
    root: flint.root,
    settings: runtime,
    operationHooks: [],
    action: eventHooks[0].actions[0],
    input: { event: { type: 'FileChanged', payload: { path } }, note: { path, exists: true } },
    file: { path, ino, birthtimeMs },
    origin: { source: 'hook' },
    key: written,
    now: Date.now(),
  };
  expect(
    await doStep(step as never, { askRuntime: askForIndex(flint.root), locate: async () => step.file }),
  ).toMatchObject({ outcome: 'ok' });
  expect(flint.read(`Mesh/${edited}.md`)).toContain(expected);
  expect(listing).not.toHaveBeenCalled();
});

test.each([
  ['hints', MANY_ENTRIES],
  ['scans', {}],
])('by %s, a link tells its note from a namesake that the action before it made', async (_, files) => {
  const log = '{ append = "{{ note.link }}", note = "Mesh/Log.md" }';
  const flint = await startWith(
    { ...files, ...NOTES },
    `[[hooks.StatusChanged]]\nactions = [${log}, { create = "Mesh/Copies/{{ note.title }}.md" }, ${log}]`,
  );
  await flint.wait();
  flint.write({ 'Mesh/b.md': '---\nstatus: done\n---\n[[a]]\n' });
  await flint.wait();
  expect(flint.read('Mesh/Log.md')).toBe('[[b]]\n[[Mesh/b|b]]\n');
});

test('`runtime wait` waits for the index after a start, and not for a flood to end', async () => {
  const flint = await startWith(NOTES);
  const flood = setInterval(() => {
    for (let at = 0; at < 20; at++) flint.write({ [`Mesh/${at}.txt`]: 'x' });
  }, 10);
  await flint.flint('runtime', 'wait', '--timeout', '20').finally(() => clearInterval(flood));
  expect(statSync(flint.stateFile('index.db')).size).toBeGreaterThan(0);
});

test('a runtime that is frozen, has other settings or is stopped is done without', async () => {
  const flint = await startWith(NOTES);
  expect(await done(flint)).toEqual(['a']);
  const pid = await flint.signal('SIGSTOP');
  flint.write({ 'Mesh/c.md': NOTES['Mesh/a.md'] });
  expect(await done(flint)).toEqual(['a', 'c']);
  process.kill(pid, 'SIGCONT');
  flint.write({ 'More/d.md': NOTES['Mesh/a.md'], 'flint-hooks.toml': '[runtime]\nwatch = ["Mesh", "More"]\n' });
  expect(await done(flint)).toEqual(['a', 'c', 'd']);
  await flint.stop();
  flint.write({ 'Mesh/a.md': NOTES['Mesh/b.md'] });
  expect(await done(flint)).toEqual(['c', 'd']);
  await flint.start();
  expect(await done(flint)).toEqual(['c', 'd']);
});

test('an index that is deleted or damaged is done without, and made anew', async () => {
  const flint = await startWith(NOTES);
  await flint.wait();
  const file = flint.stateFile('index.db');
  rmSync(file);
  expect(await done(flint)).toEqual(['a']);
  await flint.stop();
  writeFileSync(file, Buffer.alloc(statSync(file).size, 'damage'));
  await flint.start();
  await flint.wait();
  for (const each of [file, `${file}-wal`]) writeFileSync(each, Buffer.alloc(statSync(each).size, 'damage'));
  expect(await flint.json('note', 'move', 'first', 'renamed')).toMatchObject({ relinked: ['Mesh/b.md'] });
  const searches = countSearches();
  const isIndexUsed = async () => {
    await answers(flint.root, fc.sample(question, { seed: 1 })[0], askForIndex(flint.root));
    return searches() > 0;
  };
  await expect.poll(isIndexUsed).toBe(true);
});

test.runIf(process.platform === 'linux')('a move waits for a note whose link is still being written', async () => {
  const flint = await startWith(NOTES);
  const fd = openSync(flint.path('Mesh/slow.md'), 'w');
  writeSync(fd, '---\nstatus: todo\n---\nThe first half.\n');
  await flint.wait();
  const moved = flint.json('note', 'move', 'Mesh/a.md', 'renamed');
  await expect.poll(() => statSync(flint.stateFile('notes.lock'), { throwIfNoEntry: false })).toBeTruthy();
  await new Promise((resolve) => setTimeout(resolve, 300));
  writeSync(fd, '[[a]]\n');
  closeSync(fd);
  expect((await moved).relinked).toEqual(['Mesh/b.md', 'Mesh/slow.md']);
});
