import { readFileSync, statSync } from 'node:fs';
import { writeFailure } from '@flint/files/sqlite/faults';
import { stampEvent } from '@flint/hooks/events/event';
import Sqlite from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { Database } from '../src/database.ts';
import { Retention } from '../src/retention.ts';
import { MIGRATIONS } from '../src/schema.ts';
import { openAsItIs, Store } from '../src/store.ts';

const DAY = 24 * 60 * 60 * 1000;
const OK = { outcome: 'ok', exitCode: 0, summary: '', stdout: '', stderr: '', truncated: false, durationMs: 1 };

function open(file = new Sandbox().path('state.db'), migrations = MIGRATIONS) {
  const db = new Database(file, migrations, { checkpoints: false });
  onTestFinished(() => db.close());
  return { db, store: new Store(db) };
}

function versionOneFile() {
  const file = new Sandbox().path('state.db');
  const db = new Sqlite(file);
  db.exec(readFileSync(new URL('version-1.sql', import.meta.url), 'utf8'));
  db.close();
  return file;
}

const bytesOf = (db) =>
  (db.get('PRAGMA page_count').page_count - db.get('PRAGMA freelist_count').freelist_count) * 4096;
const eventsOf = (queue, run) => [...queue.batchedWith(run), queue.eventOf(run)].flat();
const change = (path) =>
  stampEvent({ type: 'FileChanged', payload: { path, frontmatter: { status: 'a' } } }, 'id', Date.now());

test.each([
  ['as it is', MIGRATIONS],
  ['through a further migration', [...MIGRATIONS, 'ALTER TABLE runs ADD COLUMN added_later TEXT']],
])('a version-1 database opens whole, %s', (_how, migrations) => {
  const { db, store } = open(versionOneFile(), migrations);
  expect(db.get('PRAGMA user_version').user_version).toBe(migrations.length);
  expect(store.setting('scope')).toEqual({ watch: ['Mesh'], ignore: [] });
  expect(store.snapshot.get('Mesh/a.md')).toMatchObject({
    kind: 'note',
    noteId: '7',
    content: { frontmatter: { id: 7, status: 'done' } },
  });
  expect(eventsOf(store.queue, store.queue.next('notify'))).toMatchObject([
    {
      type: 'StatusChanged',
      payload: { path: 'Mesh/a.md', from: 'todo', to: 'done', frontmatter: { id: 7, status: 'done' } },
    },
  ]);
});

test('a migration that fails leaves the database at its old version', () => {
  const file = versionOneFile();
  expect(() => new Database(file, [...MIGRATIONS, 'DELETE FROM files; NONSENSE'])).toThrow('NONSENSE');
  expect(open(file).store.snapshot.countNotes()).toBe(1);
});

test('history keeps 30 days, and an event for as long as a run waits for it', () => {
  const { db, store } = open();
  const [done, queued, inBatch, batch] = ['a', 'b', 'c', 'd'].flatMap((name) => store.events.append([change(name)]));
  store.queue.finish(store.queue.add('single', 'a', done), OK);
  store.queue.add('single', 'b', queued);
  store.queue.add('batched', 'c', inBatch);
  store.queue.add('batched', 'd', batch);
  store.queue.gatherBatch('batched');
  const retention = new Retention(store, Date.now());
  retention.prune(Date.now() + 29 * DAY, 29 * DAY);
  expect(db.value('SELECT count(*) AS value FROM events')).toBe(4);
  retention.prune(Date.now() + 31 * DAY, 2 * DAY);
  expect(['events', 'changes', 'runs'].map((table) => db.value(`SELECT count(*) AS value FROM ${table}`))).toEqual([
    3, 3, 3,
  ]);
});

test('history keeps 100,000 events', () => {
  const { db, store } = open();
  store.events.append([change('a'), change('b'), change('c')]);
  db.run("UPDATE sqlite_sequence SET seq = 100001 WHERE name = 'events'");
  store.events.append([change('d')]);
  new Retention(store, Date.now()).prune(Date.now(), 0);
  expect(db.all('SELECT path FROM events').map(({ path }) => path)).toEqual(['c', 'd']);
});

test('a batch that is repeated delivers its events again, with the later ones', () => {
  const { queue, events } = open().store;
  const add = (path) => queue.add('hook', path, events.append([change(path)])[0]);
  add('a');
  add('b');
  const first = queue.gatherBatch('hook');
  queue.finish(first.id, { ...OK, outcome: 'failed' });
  queue.repeat(first.id, 1, 0);
  add('c');
  expect(eventsOf(queue, queue.gatherBatch('hook')).map(({ payload }) => payload.path)).toEqual(['a', 'b', 'c']);
});

test("a retry's backoff holds back its own note, even under a new name, and no other", () => {
  const { queue, events } = open().store;
  const add = (path) => queue.add('hook', path, events.append([change(path)])[0]);
  const failed = add('a');
  queue.finish(failed, { ...OK, outcome: 'failed' });
  const retry = queue.repeat(failed, 1, 1000);
  queue.renameSubject('a', 'moved');
  add('moved');
  const other = add('b');
  const nextAt = (now) => {
    queue.markDue('hook', now);
    return queue.next('hook').id;
  };
  expect([nextAt(999), nextAt(1000)]).toEqual([other, retry]);
});

test('a batch stops at 64 MiB, and the rest waits for the next', () => {
  const { queue, events } = open().store;
  const large = stampEvent(
    {
      type: 'FileChanged',
      payload: { path: 'a', frontmatter: { text: 'x'.repeat(1_000_000) } },
    },
    'id',
    Date.now(),
  );
  for (const seq of events.append(Array(70).fill(large))) queue.add('hook', 'a', seq);
  queue.markRunning(queue.gatherBatch('hook').id, 0);
  expect(queue.countQueued()).toBe(3);
});

test('the log is checkpointed only when it is large, and is then emptied', () => {
  const file = new Sandbox().path('state.db');
  const { store } = open(file);
  const sizeAfter = (bytes, isQuiet) => {
    store.set('unseen', [{ path: 'x'.repeat(bytes), since: 0 }]);
    store.log.checkpointIfLarge(isQuiet);
    return statSync(`${file}-wal`).size;
  };
  expect(sizeAfter(1_000_000, true)).toBeGreaterThan(1_000_000);
  expect(sizeAfter(10_000_000, false)).toBeGreaterThan(10_000_000);
  // The database itself is still empty, so SQLite has made no checkpoint of its own.
  expect(statSync(file).size).toBeLessThan(100_000);
  // One page has begun it anew.
  expect(sizeAfter(1, true)).toBe(32 + 24 + 4096);
});

test('a command leaves an older database at its version', () => {
  const db = openAsItIs(versionOneFile());
  onTestFinished(() => db.close());
  const store = new Store(db);
  store.recordRun(change('a'), 'hook', OK);
  new Retention(store, Date.now()).prune(Date.now(), 0);
  expect([db.version(), store.queue.countQueued()]).toEqual([1, 1]);
});

test('the history is bounded in bytes: old output is cut to its end, then the oldest events go', () => {
  const { db, store } = open(':memory:');
  const retention = new Retention(store, Date.now());
  for (let n = 0; n < 300; n++) store.recordRun(change('a'), 'chatty', { ...OK, stdout: `${'x'.repeat(65_000)}end` });
  retention.prune(Date.now(), 0);
  expect(bytesOf(db)).toBeLessThan(10_000_000);
  const runs = db.all('SELECT stdout, truncated FROM runs ORDER BY id');
  expect([runs.length, runs[0], runs.at(-1).stdout.length]).toEqual([
    300,
    { stdout: `${'x'.repeat(997)}end`, truncated: 1 },
    65_003,
  ]);

  const large = { ...change('a'), payload: { path: 'a', frontmatter: { text: 'x'.repeat(100_000) } } };
  for (let n = 0; n < 1500; n++) store.events.append([large]);
  while (retention.prune(Date.now(), 0));
  expect(bytesOf(db)).toBeLessThan(128 * 2 ** 20);
  expect(db.value('SELECT count(*) AS value FROM events')).toBeGreaterThan(500);
});

test('a locked database is not blamed on the disk', () => {
  const file = new Sandbox().path('state.db');
  const impatient = new Database(file, MIGRATIONS, { busyMs: 1 });
  onTestFinished(() => impatient.close());
  const failure = open(file).db.transaction(() => {
    try {
      impatient.transaction(() => {});
    } catch (error) {
      return writeFailure(error);
    }
  });
  expect(failure).toEqual({ message: 'database is locked', fix: expect.stringContaining('Another program') });
});

test('finding the next run reads none that is not yet due', () => {
  const { db, store } = open(':memory:');
  const plans = [];
  const get = db.get.bind(db);
  db.get = (sql, ...values) => {
    plans.push(...db.all(`EXPLAIN QUERY PLAN ${sql}`, ...values).map(({ detail }) => detail));
    return get(sql, ...values);
  };
  store.queue.next('hook');
  store.queue.waiting('hook');
  const indexes = plans.flatMap((plan) => /^(?:SEARCH|SCAN) run.*?(\w+)(?: \(.*)?$/.exec(plan)?.[1] ?? []);
  expect(new Set(indexes)).toEqual(new Set(['runs_ready', 'runs_pending', 'runs_waiting']));
});
