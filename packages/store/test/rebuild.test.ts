import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { Database } from '../src/database.ts';
import { openOrRebuild } from '../src/recovery.ts';
import { MIGRATIONS } from '../src/schema.ts';

test('a rebuild keeps the readable rows of every table', () => {
  const file = new Sandbox().path('state.db');
  const old = new Database(file, MIGRATIONS);
  const tables = old.all("SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'");
  for (const { name } of tables) {
    const columns = old.all(`PRAGMA table_info(${name})`);
    old.run(`INSERT INTO ${name} VALUES (${columns.map(() => 1)})`);
  }
  old.close();
  openOrRebuild(file, true).store.db.close();
  const rebuilt = new Database(file, MIGRATIONS);
  expect(tables.filter(({ name }) => !rebuilt.get(`SELECT * FROM ${name}`))).toEqual([]);
  rebuilt.close();
});
