import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { contentHash } from '@flint/files/hash';
import { entryAt } from '@flint/files/move';
import { splitPath } from '@flint/files/walk';
import { fold } from '@flint/notes/fields';
import { Database } from './database.ts';
import { PATH } from './snapshot.ts';
import { stateFolder } from './state-folder.ts';

/** index.db is made from the notes, so it is not migrated. After a change here, raise `TERMS_VERSION`. */
const FORMAT = [
  `CREATE TABLE edition (id TEXT NOT NULL, terms_version INTEGER NOT NULL, commits INTEGER NOT NULL);
  CREATE TABLE notes (id INTEGER PRIMARY KEY, folder TEXT NOT NULL, name TEXT NOT NULL, hash TEXT NOT NULL,
    terms_hash TEXT NOT NULL, folded_name TEXT NOT NULL, UNIQUE (folder, name));
  CREATE INDEX notes_by_name ON notes (folded_name);
  CREATE VIRTUAL TABLE terms USING fts5 (words, content = '', contentless_delete = 1, detail = none, tokenize = ascii);`,
];

/** A note must have one term of each list. A term that ends in `*` stands for all that begin so. */
export type IndexQuery = string[][];

export interface IndexedNote {
  path: string;
  hash?: string;
  /** They hold only letters and digits. */
  terms?: string[];
}

/** Lets a reader check that it has opened the daemon's index file, and sees all of the daemon's commits. */
export interface IndexRevision {
  id: string;
  termsVersion: number;
  commits: number;
}

/** Which notes have which terms. Only the daemon writes it. */
export class NoteIndex {
  private readonly inode: number | undefined;

  private constructor(private readonly db: Database) {
    this.inode = entryAt(db.file)?.ino;
  }

  /** For the daemon. An index that is damaged, or has another version of the terms, is replaced by an empty one. */
  static openToWrite(root: string, termsVersion: number): NoteIndex {
    const file = fileOf(root);
    const old = attempt(() => entryAt(file) && new NoteIndex(new Database(file, FORMAT)));
    let index = attempt(() => old?.revision())?.termsVersion === termsVersion ? old : undefined;
    if (!index) {
      old?.close();
      for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
      index = new NoteIndex(new Database(file, FORMAT));
      index.db.run('INSERT INTO edition VALUES (?, ?, 0)', randomUUID(), termsVersion);
    }
    for (const setting of ['cache_size = -256', 'journal_size_limit = 4194304']) index.db.all(`PRAGMA ${setting}`);
    return index;
  }

  static openToRead(root: string): NoteIndex | undefined {
    const file = fileOf(root);
    return entryAt(file)?.size
      ? new NoteIndex(new Database(file, FORMAT, { migrates: false, checkpoints: false }))
      : undefined;
  }

  /** Deletes a damaged index. The daemon notices, and makes a new one. */
  static discard(root: string): void {
    // Windows cannot remove an open file. The daemon then finds the damage by itself.
    attempt(() => rmSync(fileOf(root), { force: true }));
  }

  get isInPlace(): boolean {
    return entryAt(this.db.file)?.ino === this.inode;
  }

  revision(): IndexRevision | undefined {
    const row = this.db.get<IndexRevision>('SELECT id, terms_version AS termsVersion, commits FROM edition');
    return row && { id: row.id, termsVersion: row.termsVersion, commits: row.commits };
  }

  /** A note without `terms` is removed. Rewriting terms is the slow part, so an edit that changes none keeps them. */
  update(notes: IndexedNote[]): void {
    const { db } = this;
    db.transaction(() => {
      for (const { path, hash, terms } of notes) {
        const [folder, name] = splitPath(path);
        const words = terms?.join(' ');
        const termsHash = words === undefined ? undefined : contentHash(words);
        const sql = 'SELECT id, terms_hash FROM notes WHERE folder = ? AND name = ?';
        const old = db.get<{ id: number; terms_hash: string }>(sql, folder, name);
        const kept = old?.terms_hash === termsHash ? old?.id : undefined;
        if (old && kept === undefined) {
          db.run('DELETE FROM notes WHERE id = ?', old.id);
          db.run('DELETE FROM terms WHERE rowid = ?', old.id);
        }
        if (!terms) continue;
        const values = [kept, folder, name, hash, termsHash, fold(name)];
        const { id } = db.run('REPLACE INTO notes VALUES (?, ?, ?, ?, ?, ?)', ...values);
        if (kept === undefined) db.run('INSERT INTO terms (rowid, words) VALUES (?, ?)', id, words);
      }
      db.run('UPDATE edition SET commits = commits + 1');
    });
  }

  find(query: IndexQuery): string[] {
    const quoted = (term: string): string => (term.endsWith('*') ? `"${term.slice(0, -1)}"*` : `"${term}"`);
    const wanted = query.map((any) => `(${any.map(quoted).join(' OR ')})`).join(' AND ');
    return this.db.list(PATH, 'terms CROSS JOIN notes ON id = terms.rowid WHERE terms MATCH ?', wanted);
  }

  /** The notes with this file name, in any letter case. */
  named(name: string): string[] {
    return this.db.list(PATH, 'notes WHERE folded_name = ?', fold(name));
  }

  /** The hashes of a folder's indexed notes, by file name. */
  hashesIn(folder: string): Map<string, string> {
    return this.db.pairs('name, hash', 'notes WHERE folder = ?', folder);
  }

  folders(): string[] {
    return this.db.list('DISTINCT folder', 'notes');
  }

  count(): number {
    return this.db.value('SELECT count(*) AS value FROM notes') ?? 0;
  }

  close(): void {
    this.db.close();
  }
}

function fileOf(root: string): string {
  return join(stateFolder(root), 'index.db');
}
