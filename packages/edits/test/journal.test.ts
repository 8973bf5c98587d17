import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { contentHash } from '@flint/files/hash';
import { Database } from '@flint/store/database';
import { Journal } from '@flint/store/journal/journal';
import { askJournal } from '@flint/store/journal/open';
import { JOURNAL_MIGRATIONS } from '@flint/store/journal/schema';
import { makeStateFolder, stateFolder } from '@flint/store/state-folder';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { recoverNotes } from '../src/recovery.ts';
import { Notes } from './notes.ts';

const N = 'Mesh/n.md';
const add = (notes: Notes, key?: string) => notes.edit(N, (text) => `${text}x\n`, key);

test('the latest write at a path is known, and asking makes no file', async () => {
  const notes = new Notes({ [N]: 'a\n' });
  expect([askJournal(notes.root, (journal) => journal.writesAt(N).at(-1)), await recoverNotes(notes.root)]).toEqual([
    undefined,
    [],
  ]);
  expect(existsSync(stateFolder(notes.root))).toBe(false);
  await add(notes);
  const [beforeHash, afterHash] = ['a\n', 'a\nx\n'].map(contentHash);
  expect(askJournal(notes.root, (journal) => journal.writesAt(N).at(-1))).toMatchObject({
    isFinished: true,
    beforeHash,
    afterHash,
    origin: { source: 'command' },
  });
  await notes.move(N, 'Mesh/m.md');
  expect(askJournal(notes.root, (journal) => journal.writesAt('Mesh/m.md').at(-1))).toMatchObject({
    oldPath: N,
    afterHash,
  });
  expect(askJournal(notes.root, (journal) => journal.writesAt(N).at(-1))).toMatchObject({
    path: 'Mesh/m.md',
    afterHash: undefined,
  });
});

test('operations at once take turns, and one with a key is made once', async () => {
  const notes = new Notes({ [N]: 'a\n' });
  const ends = await Promise.allSettled([add(notes, 'k'), add(notes), add(notes, 'k'), add(notes)]);
  expect(ends.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected', 'fulfilled']);
  expect(notes.flint.read(N)).toBe('a\nx\nx\nx\n');
});

test('the journal forgets by size and by age, but never the newest operation', () => {
  const db = new Database(new Sandbox().path('journal.db'), JOURNAL_MIGRATIONS);
  onTestFinished(() => void vi.useRealTimers());
  const journal = new Journal(db, 25_000);
  const record = (size: number) => {
    const write = { kind: 'create' as const, path: N, before: Buffer.alloc(0), after: Buffer.alloc(size) };
    journal.finish([
      journal.begin([{ name: 'create', origin: { source: 'command' }, writes: [write] }], Date.now())[0].id,
    ]);
    return [...journal.newestFirst()].map(({ id }) => id);
  };
  expect([10_000, 10_000, 10_000, 99_000, 1, 1].map(record)).toEqual([[1], [2, 1], [3, 2], [4], [5], [6, 5]]);
  vi.setSystemTime(Date.now() + 31 * 24 * 60 * 60 * 1000);
  expect([record(1), db.value('SELECT count(*) AS value FROM contents')]).toEqual([[7], 1]);
});

test('a damaged journal is set aside with a warning', async () => {
  const notes = new Notes({ [N]: 'a\n' });
  writeFileSync(join(makeStateFolder(notes.root), 'journal.db'), 'junk'.repeat(5000));
  expect(askJournal(notes.root, (journal) => journal.writesAt(N).at(-1))).toBeUndefined();
  await add(notes);
  await notes.undo();
  expect([notes.warnings, notes.flint.read(N)]).toEqual([[expect.stringContaining('journal.db.damaged')], 'a\n']);
});

test('a journal of a newer Flint stops edits, but not listings', async () => {
  const notes = new Notes({ [N]: 'a\n' });
  const file = join(makeStateFolder(notes.root), 'journal.db');
  new Database(file, [...JOURNAL_MIGRATIONS, 'CREATE TABLE later (a)']).get('PRAGMA wal_checkpoint');
  await expect(add(notes)).rejects.toThrow('newer version');
  expect([await notes.flint.flint('note', 'list'), notes.flint.read(N)]).toEqual([expect.stringContaining(N), 'a\n']);
});

test('a journal that is made anew goes on from the ids of writes that a daemon may remember', async () => {
  const notes = new Notes({ [N]: 'a\n' });
  await add(notes);
  const last = askJournal(notes.root, (journal) => journal.lastFinishedWrite());
  for (const suffix of ['', '-wal', '-shm']) rmSync(join(stateFolder(notes.root), `journal.db${suffix}`));
  await notes.flint.flint('note', 'set', N, 'a=1');
  expect(askJournal(notes.root, (journal) => journal.writesAt(N, last))).toHaveLength(1);
});
