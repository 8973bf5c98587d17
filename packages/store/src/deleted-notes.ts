import { splitPath } from '@flint/files/walk';
import type { Database } from './database.ts';
import { type FileRow, fileOf, type KnownFile } from './snapshot.ts';

/** Deleted notes as they last were, so that one which comes back is known. */
export class DeletedNotes {
  constructor(private readonly db: Database) {}

  add({ path, identity, hash, noteId, inode, content }: KnownFile, at: number): void {
    this.db.run(
      'INSERT OR REPLACE INTO deleted_notes (path, identity, at, hash, body_hash, note_id, state) VALUES (?, ?, ?, ?, ?, ?, ?)',
      ...[path, identity, at, hash, content.bodyHash, noteId, JSON.stringify({ inode, content })],
    );
  }

  /** A few deleted notes with this file's id or body. Those with its path or name come first, then the latest. */
  like({ path, noteId, content }: KnownFile): KnownFile[] {
    const rows = this.db.all<FileRow & { path: string }>(
      `SELECT * FROM deleted_notes WHERE note_id = ?1 OR body_hash = ?2
       ORDER BY note_id IS NOT ?1, path <> ?3, substr(path, -length(?4)) <> ?4, rowid DESC LIMIT 8`,
      ...[noteId, content.bodyHash, path, `/${splitPath(path)[1]}`],
    );
    return rows.map((row) => fileOf(row.path, row));
  }

  remove(identity: string | undefined): void {
    this.db.run('DELETE FROM deleted_notes WHERE identity = ?', identity);
  }

  removeBefore(time: number): void {
    this.db.run('DELETE FROM deleted_notes WHERE at < ?', time);
  }
}
