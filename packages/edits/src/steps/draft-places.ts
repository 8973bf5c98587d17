import { decodeText } from '@flint/files/text';
import type { Write } from '@flint/store/journal/model';
import type { NoteFile } from '@flint/vault/note-files';
import { isNoteOf, type Vault } from '@flint/vault/vault';
import { Places } from '../places.ts';

/** A Flint as it would be after some writes, none of which is made. */
export class DraftPlaces extends Places {
  /** Undefined for a path that its note has left. */
  private readonly drafts = new Map<string, Buffer | undefined>();

  write({ kind, path, oldPath, after }: Pick<Write, 'kind' | 'path' | 'oldPath' | 'after'>): void {
    if (kind === 'move' && oldPath !== undefined) this.drafts.set(oldPath, undefined);
    this.drafts.set(path, kind === 'delete' ? undefined : after);
  }

  override get vault(): Vault {
    const { scope, notes, allFiles } = super.vault;
    return {
      scope,
      notes: this.withDrafts(notes).filter((path) => isNoteOf(scope, path)),
      allFiles: () => this.withDrafts(allFiles()),
    };
  }

  override all(): string[] {
    return this.withDrafts(super.all());
  }

  override has(path: string): boolean {
    return this.drafts.has(path) ? this.exists(path) : super.has(path);
  }

  override exists(path: string): boolean {
    return this.drafts.has(path) ? this.drafts.get(path) !== undefined : super.exists(path);
  }

  override read(path: string): NoteFile {
    const bytes = this.drafts.get(path);
    return bytes ? { path, bytes, ...decodeText(bytes) } : super.read(path);
  }

  override takenAs(path: string, movingFrom?: string): string | undefined {
    const taken = this.drafts.has(path) ? path : super.takenAs(path, movingFrom);
    return taken !== undefined && this.drafts.has(taken) && !this.exists(taken) ? undefined : taken;
  }

  private withDrafts(paths: string[]): string[] {
    return [...new Set([...paths, ...this.drafts.keys()])]
      .filter((path) => !this.drafts.has(path) || this.exists(path))
      .sort();
  }
}
