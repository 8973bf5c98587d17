import type { KnownFile } from '@flint/store/snapshot';
import { hasBirthTime } from './stamps.ts';

/** Files that are gone but not yet reported so, in case they turn up under another name. */
export class MissingFiles {
  private readonly byPath = new Map<string, KnownFile>();
  private readonly byMark = new Map<string, Set<KnownFile>>();

  /** `isSurelyGone` is false while its path holds a file that may just be its next version. */
  add(file: KnownFile, isSurelyGone = true): void {
    this.remove(file.path);
    this.byPath.set(file.path, file);
    for (const mark of marksOf(file).slice(0, isSurelyGone ? undefined : 1))
      this.byMark.set(mark, (this.byMark.get(mark) ?? new Set()).add(file));
  }

  remove(path: string): void {
    const file = this.byPath.get(path);
    if (!file) return;
    this.byPath.delete(path);
    for (const mark of marksOf(file)) {
      const files = this.byMark.get(mark);
      files?.delete(file);
      if (files?.size === 0) this.byMark.delete(mark);
    }
  }

  /** The missing file that has moved to become `file`, if any. `formerPath` is the match at an earlier look. */
  match(file: KnownFile, formerPath = ''): KnownFile | undefined {
    if (this.byPath.size === 0) return undefined;
    const fits = (old: KnownFile): boolean =>
      old.path !== file.path && old.kind === file.kind && (!old.noteId || !file.noteId || old.noteId === file.noteId);
    // A note with the file's id comes before one without an id, whose inode the file may only have inherited.
    const isIdMissing = [...(this.byMark.get(`id ${file.noteId}`) ?? [])].some(fits);
    for (const mark of marksOf(file)) {
      for (const old of this.byMark.get(mark) ?? []) if (fits(old) && (old.noteId || !isIdMissing)) return old;
    }
    const former = this.byPath.get(formerPath);
    return former && fits(former) ? former : undefined;
  }
}

/**
 * The marks by which a moved file is recognised, strongest first. Inode numbers are reused, so one counts only together
 * with a birth time or a body.
 */
function marksOf({ path, inode, noteId, hash, content }: KnownFile): string[] {
  const name = path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  return [
    hasBirthTime(inode) ? `inode ${inode}` : `inode ${inode} ${content.bodyHash}`,
    noteId && `id ${noteId}`,
    `bytes ${hash} ${name}`,
    content.size > 0 && `bytes ${hash}`,
    content.bodySize > 0 && `body ${content.bodyHash} ${name}`,
  ].filter((mark) => typeof mark === 'string');
}
