import { splitPath } from '@flint/files/walk';
import type { ReadableProperties } from '@flint/notes/readable-properties';
import type { Task } from '@flint/notes/tasks/tasks';
import type { Frontmatter } from '@flint/notes/values';
import { type Database, parseStored } from './database.ts';
import { identityOf } from './note-identity.ts';

/** A conflict copy gives no events. It is kept so that it does not turn into a new note when its original goes. */
export type FileKind = 'note' | 'session' | 'connection' | 'conflict-copy';

/** What a file's bytes say. */
export interface FileContent {
  /** For a session, these are the keys that events use. While `error` is set, they are the last good ones. */
  frontmatter: Frontmatter;
  error?: string;
  warnings?: string[];
  /** Each is absent unless the configuration wants it. While the body is broken, they are the last good ones. */
  tasks?: Task[];
  bodyTags?: string[];
  size: number;
  bodySize: number;
  bodyHash: string;
  hasFrontmatter: boolean;
  endsWithNewline: boolean;
  /** It is blank, or still holds a template's code. */
  isUnfilled?: true;
  /** What can be read of a note that has been broken since it was first watched. Its repair is compared with this. */
  readable?: ReadableProperties;
  /** The first release stored the note without `readable`, so it must be read again. */
  needsRereading?: true;
}

/** A file as it was last seen. */
export interface KnownFile {
  path: string;
  kind: FileKind;
  /** Equal stamps mean that the file need not be read; an empty one equals none. */
  stamp: string;
  /** Empty for a note that has never been read, because iCloud has only ever shown its placeholder. */
  hash: string;
  /** The id that Flint gives a note with its first event. It stays the same when the note moves. */
  identity?: string;
  /** Its frontmatter's `id`. */
  noteId?: string;
  /** The inode's number and birth time. */
  inode: string;
  content: FileContent;
  /** The hooks that have had the FileCreated of a new note. It is kept only while the note is unfilled. */
  createdFor?: string[];
}

interface Row extends Pick<KnownFile, 'path' | 'kind' | 'stamp' | 'hash'> {
  identity: string | null;
  note_id: string | null;
  state: string;
}

/** A file's path in SQL, from the columns `folder` and `name`. */
export const PATH = "ltrim(folder || '/' || name, '/')";

function fileOf({ path, kind, stamp, hash, identity, note_id, state }: Row): KnownFile {
  const { inode, content, createdFor } = parseStored<KnownFile>(state);
  const noteId = note_id ?? undefined;
  return { path, kind, stamp, hash, identity: identity ?? undefined, noteId, inode, content, createdFor };
}

/** The state of the disk that has been reported so far. */
export class Snapshot {
  private written: Set<string> | undefined;

  constructor(private readonly db: Database) {}

  /** Returns a set to which each path is added that is put or removed from now on. */
  followWrites(): Set<string> {
    this.written ??= new Set();
    return this.written;
  }

  get(path: string): KnownFile | undefined {
    const sql = 'SELECT kind, stamp, hash, identity, note_id, state FROM files WHERE folder = ? AND name = ?';
    const row = this.db.get<Row>(sql, ...splitPath(path));
    return row && fileOf(Object.assign(row, { path }));
  }

  /** The identity of the note at this path, which gets one if it has none yet. Undefined where none is known. */
  identify(path: string): string | undefined {
    const known = this.get(path);
    if (known && !known.identity) this.put({ ...known, identity: identityOf(known) });
    return known && identityOf(known);
  }

  put(file: KnownFile, { identity, createdFor }: Pick<KnownFile, 'identity' | 'createdFor'> = file): void {
    const { path, kind, stamp, hash, noteId, inode, content } = file;
    this.written?.add(path);
    const error = kind === 'note' ? content.error : undefined;
    const state = JSON.stringify({ inode, content, createdFor });
    this.db.run(
      `INSERT INTO files (folder, name, kind, stamp, hash, identity, note_id, error, state) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET kind = excluded.kind, stamp = excluded.stamp, hash = excluded.hash,
         identity = excluded.identity, note_id = excluded.note_id, error = excluded.error, state = excluded.state`,
      ...[...splitPath(path), kind, stamp, hash, identity, noteId, error, state],
    );
  }

  remove(path: string): void {
    this.written?.add(path);
    this.db.run('DELETE FROM files WHERE folder = ? AND name = ?', ...splitPath(path));
  }

  /** Keeps a deleted note as it last was, so that it is known if it comes back. */
  addDeleted({ path, identity, hash, noteId, inode, content }: KnownFile, at: number): void {
    this.db.run(
      'INSERT OR REPLACE INTO deleted_notes (path, identity, at, hash, body_hash, note_id, state) VALUES (?, ?, ?, ?, ?, ?, ?)',
      ...[path, identity, at, hash, content.bodyHash, noteId, JSON.stringify({ inode, content })],
    );
  }

  /** A few deleted notes with this file's id or body. Those with its path or name come first, then the latest. */
  deletedLike({ path, noteId, content }: KnownFile): KnownFile[] {
    const rows = this.db.all<Row>(
      `SELECT *, 'note' AS kind, '' AS stamp FROM deleted_notes WHERE note_id = ?1 OR body_hash = ?2
       ORDER BY note_id IS NOT ?1, path <> ?3, substr(path, -length(?4)) <> ?4, rowid DESC LIMIT 8`,
      ...[noteId, content.bodyHash, path, `/${splitPath(path)[1]}`],
    );
    return rows.map(fileOf);
  }

  removeDeleted(identity: string | undefined): void {
    this.db.run('DELETE FROM deleted_notes WHERE identity = ?', identity);
  }

  /** The paths of the sessions of `flint agent run` that have not ended. */
  activeSessions(): string[] {
    const from = `files WHERE kind <> 'note' AND kind = 'session'
      AND state ->> '$.content.frontmatter.status' = 'active' AND state ->> '$.content.frontmatter.wasActive'`;
    return this.db.list(PATH, from);
  }

  /** Makes the next scan read every note, changed or not. */
  forgetStamps(): void {
    this.db.run("UPDATE files SET stamp = '' WHERE kind = 'note'");
  }

  /** Drops the stored tasks or body tags of all notes, deleted ones included. */
  forgetPart(part: 'tasks' | 'bodyTags'): void {
    for (const table of ['files', 'deleted_notes'])
      this.db.run(`UPDATE ${table} SET state = json_remove(state, ?)`, `$.content.${part}`);
  }

  /** The stamps of a folder's files, by file name. */
  stampsIn(folder: string): Map<string, string> {
    return this.db.pairs('name, stamp', 'files WHERE folder = ?', folder);
  }

  hashesIn(folder: string): Map<string, string> {
    return this.db.pairs('name, hash', 'files WHERE folder = ?', folder);
  }

  hashOf(path: string): string | undefined {
    return this.db.value('SELECT hash AS value FROM files WHERE folder = ? AND name = ?', ...splitPath(path));
  }

  paths(): string[] {
    return this.db.list(PATH, 'files');
  }

  /** The folders with known files, from this one down. */
  foldersFrom(folder: string): string[] {
    // "0" is the character after "/".
    const below = "folder >= ?1 AND folder < ?1 || '0' AND (folder = ?1 OR folder >= ?1 || '/')";
    return this.db.list('DISTINCT folder', `files WHERE ${folder === '' ? 'folder >= ?1' : below}`, folder);
  }

  /** Makes the indexes that `duplicatesOf` needs. A first start makes them last, which is several times cheaper. */
  createIndexes(): void {
    this.db.run('CREATE INDEX IF NOT EXISTS files_by_hash ON files (hash)');
    this.db.run('CREATE INDEX IF NOT EXISTS files_by_note_id ON files (note_id) WHERE note_id IS NOT NULL');
  }

  /** A few paths of other files with the same id or bytes, those with the same name first. */
  duplicatesOf({ path, kind, noteId, hash, content }: KnownFile): string[] {
    const from = `(SELECT folder, name FROM (
      SELECT folder, name, kind FROM files WHERE note_id = ?1 UNION ALL SELECT folder, name, kind FROM files WHERE hash = ?2 LIMIT 64
    ) WHERE kind = ?3 ORDER BY name <> ?4 LIMIT 8)`;
    const paths = this.db.list<string>(PATH, from, noteId, content.size > 0 ? hash : null, kind, splitPath(path)[1]);
    return [...new Set(paths)].filter((other) => other !== path);
  }

  /** Whether any file has this body. It may read every row. */
  hasBody(bodyHash: string): boolean {
    return this.db.has('files WHERE instr(state, ?)', bodyHash);
  }

  frontmatterIn(folder: string): Frontmatter[] {
    return this.db.list("state -> '$.content.frontmatter'", "files WHERE folder = ? AND +kind = 'note'", folder);
  }

  /** Some of the notes, and the `cursor` for the next ones. One that is moved meanwhile may come twice. */
  notesAfter(cursor: number, most: number): { notes: KnownFile[]; cursor: number } {
    const sql = `SELECT rowid, ${PATH} AS path, * FROM files WHERE rowid > ? AND +kind = 'note' ORDER BY rowid LIMIT ?`;
    const rows = this.db.all<Row & { rowid: number }>(sql, cursor, most);
    return { notes: rows.map(fileOf), cursor: rows.at(-1)?.rowid ?? cursor };
  }

  /** The first few notes whose frontmatter is broken, and how many there are. */
  broken(limit: number): { notes: { path: string; error: string }[]; count: number } {
    const from = 'FROM files INDEXED BY files_broken WHERE error IS NOT NULL';
    const count = this.db.value<number>(`SELECT count(*) AS value ${from}`) ?? 0;
    return { notes: this.db.all(`SELECT ${PATH} AS path, error ${from} LIMIT ?`, limit), count };
  }

  countNotes(): number {
    return (
      this.db.value("SELECT (SELECT count(*) FROM files) - count(*) AS value FROM files WHERE kind <> 'note'") ?? 0
    );
  }
}
