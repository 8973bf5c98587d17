import { attempt } from '@flint/files/attempt';
import { splitPath } from '@flint/files/walk';
import { originalsOf } from '@flint/notes/conflict-copies';
import { fold, sameValue } from '@flint/notes/fields';
import type { KnownFile } from '@flint/store/snapshot';
import type { Context } from '../world.ts';
import { MAYBE_CUT_MS, MID_SAVE_MS } from './mid-save.ts';
import type { DirtyPath, PendingChanges } from './pending.ts';
import { type LetterCase, readFile } from './read-file.ts';
import { hasBirthTime, inodeOf } from './stamps.ts';
import { fileOfPlaceholder, placeholderOf } from './watch-scope.ts';

/** A sync service may move a note by copying it, and deleting the original a little later. */
const COPY_MS = 3000;
/** A shorter body is too likely to be another note's as well. */
const SHORTEST_UNIQUE_BODY = 64;
/** The suffixes that iCloud, Finder, Explorer and Obsidian add to a name that is taken. */
const NUMBERED = /(?: \d{1,2}| ?\(\d{1,2}\)| copy(?: \d+)?| - Copy(?: \(\d+\))?)(?=\.md$)/i;

/** Which note a file is. */
export interface Identity {
  /** The note as it was last reported. Undefined for a new note. */
  before?: KnownFile;
  isReturn?: boolean;
  isCopy?: boolean;
  /** The path that the file has come from, or may turn out to have. */
  from?: string;
  /** The known note of this path may have gone, and another taken its name. */
  isReplaced?: boolean;
  /** How long to wait for the other half of a move: the deletion of the old path, or the file at the new one. */
  otherEndMs: number;
}

/** Tells which note is which when paths change. Hints can be late, so it also looks at the disk. */
export class Identities {
  /** Paths that their note has left in this batch. The snapshot still has them until the batch is stored. */
  private readonly ended = new Set<string>();
  /** The first new path of each `id` in this batch, which the snapshot does not have yet. */
  private readonly newIds = new Map<string, string>();

  constructor(
    private readonly context: Context,
    private readonly pending: PendingChanges,
    private readonly letterCase: LetterCase,
  ) {}

  /** Call when the changes given so far are in the snapshot, or have been dropped. */
  startBatch(): void {
    this.ended.clear();
    this.newIds.clear();
  }

  knownAt(path: string): KnownFile | undefined {
    return this.ended.has(path) ? undefined : this.context.store.snapshot.get(path);
  }

  end(path: string): void {
    this.pending.delete(path);
    this.ended.add(path);
  }

  /** Identifies a file at a path where no note is known. `movedFrom` is set if the journal has the move. */
  ofNewFile(file: KnownFile, dirty: DirtyPath, movedFrom?: string): Identity {
    const duplicates = this.context.store.snapshot.duplicatesOf(file);
    const former = this.formerOf(file, duplicates, dirty, movedFrom);
    // The new file may be an editor's backup, with the note about to return to its path.
    if (former) return { before: former, from: former.path, otherEndMs: MAYBE_CUT_MS };
    const deleted = file.kind === 'note' ? matchingDeletedNote(this.context, file, duplicates.length > 0) : undefined;
    if (deleted) return { before: deleted, isReturn: true, otherEndMs: 0 };
    const earlier = this.pending.get(file.path)?.formerPath;
    const duplicate = duplicates[0] ?? (earlier !== undefined && this.knownAt(earlier) ? earlier : undefined);
    if (duplicate === undefined) {
      // The file may also be the copy of a note that is too new to have been reported.
      const id = file.noteId ?? '';
      const firstPath = this.pending.pathOfId(id) ?? this.newIds.get(id) ?? file.path;
      if (id !== '') this.newIds.set(id, firstPath);
      const isCopy = file.kind === 'note' && isNumberedCopy(this.context, file);
      return { isCopy, otherEndMs: firstPath === file.path ? 0 : COPY_MS };
    }
    // Bytes that several notes share come from a template, so they suggest a move only if the id or name fits too.
    const mayBeMove =
      duplicates.length <= 1 || file.noteId !== undefined || splitPath(duplicate)[1] === splitPath(file.path)[1];
    const isCopy = file.kind === 'note';
    return mayBeMove ? { isCopy, from: duplicate, otherEndMs: COPY_MS } : { isCopy, otherEndMs: MAYBE_CUT_MS };
  }

  /** Identifies a file at the path of a known note. */
  ofKnownPath(file: KnownFile, known: KnownFile): Identity {
    const hasOtherId = known.noteId !== file.noteId && !file.content.error;
    const [duplicate] = hasOtherId && file.noteId !== undefined ? this.context.store.snapshot.duplicatesOf(file) : [];
    const mayBeOther = hasOtherId && (known.noteId !== undefined || duplicate !== undefined);
    const isOtherFile = this.isOtherFile(known, file.inode);
    const mover = mayBeOther || isOtherFile ? this.pending.missing.match(file) : undefined;
    const isReplaced = mayBeOther || (isOtherFile && (this.hasMoved(known) || mover !== undefined));
    const otherEndMs = duplicate && !mover ? COPY_MS : isReplaced ? MAYBE_CUT_MS : 0;
    return { before: known, isReplaced, from: mover?.path ?? duplicate, otherEndMs };
  }

  /**
   * Whether the inode of a note without an `id` has changed. That alone does not make it another note, since many
   * programs save by replacing the file.
   */
  isOtherFile(known: KnownFile, inode: string): boolean {
    return known.inode !== inode && known.noteId === undefined && hasBirthTime(inode);
  }

  /** Whether the note's inode has turned up at a new path. */
  hasMoved(known: KnownFile): boolean {
    return this.pending.arrivalFrom(known.path)?.inode === known.inode;
  }

  /** Whether a note that seems replaced, and has turned up nowhere else, was deleted rather than edited. */
  isGone(known: KnownFile, file: KnownFile): boolean {
    const mover = this.pending.missing.match(file);
    if (mover) return this.pending.get(mover.path)?.state === 'replaced' || this.isAbsent(mover.path);
    if (file.noteId === undefined || file.noteId === known.noteId) return false;
    const isUnlike =
      known.noteId !== undefined && known.inode !== file.inode && known.content.bodyHash !== file.content.bodyHash;
    return isUnlike || matchingDeletedNote(this.context, file, false)?.noteId === file.noteId;
  }

  /** The missing note that has moved to become `file`. `twins` are the paths of known files with its id or bytes. */
  private formerOf(file: KnownFile, twins: string[], dirty: DirtyPath, movedFrom?: string): KnownFile | undefined {
    const { pending } = this;
    for (const path of movedFrom === undefined ? twins : [movedFrom, ...twins]) {
      // Mark the old path as gone now, since its own hint may come later. That replaces an edit pending there.
      const { state = 'changed', typing } = pending.get(path) ?? {};
      const left = state === 'changed' && this.isAbsent(path) && this.knownAt(path);
      const due = this.context.clock.monotonic() + MID_SAVE_MS;
      if (left) pending.set(path, dirty, { state: 'gone', due, wholeAt: due, typing }, left);
    }
    const formerPath = pending.get(file.path)?.formerPath ?? movedFrom;
    for (let old = pending.missing.match(file, formerPath); old; old = pending.missing.match(file, formerPath)) {
      if (pending.get(old.path)?.state === 'replaced' || this.isAbsent(old.path) || this.isTakenFrom(old, file))
        return old;
      pending.missing.remove(old.path);
    }
    return undefined;
  }

  /** Whether `file` has the old note's inode, while another file already stands at the old path. */
  private isTakenFrom(old: KnownFile, file: KnownFile): boolean {
    if (old.inode !== file.inode || old.noteId !== undefined || !hasBirthTime(old.inode)) return false;
    const stats = this.context.disk.stat(old.path);
    return !stats || inodeOf(stats) !== old.inode;
  }

  private isAbsent(path: string): boolean {
    const { disk } = this.context;
    return readFile(disk, path, this.letterCase).is === 'absent' && !disk.stat(placeholderOf(path));
  }
}

/** A file with a conflict copy's name is a `copy` if its original is beside it, and otherwise a `suspect`. */
export function conflictCopyState({ disk, host }: Context, path: string): 'copy' | 'suspect' | undefined {
  const [folder, name] = splitPath(path);
  const originals = originalsOf(name, host).map(fold);
  if (originals.length === 0) return undefined;
  const entries = attempt(() => disk.list(folder)) ?? [];
  return entries.some((entry) => originals.includes(fold(fileOfPlaceholder(entry.name)))) ? 'copy' : 'suspect';
}

/**
 * The deleted note that has this file's `id` or content. If the name differs, content that an existing note has too
 * proves nothing, since both may come from one template.
 */
function matchingDeletedNote({ store }: Context, file: KnownFile, hasTwin: boolean): KnownFile | undefined {
  const { path, noteId, hash, content } = file;
  return store.snapshot.deletedLike(file).find((old) => {
    if (old.noteId && noteId) return old.noteId === noteId && (old.path === path || !hasTwin);
    if (content.isUnfilled || old.content.bodyHash !== content.bodyHash) return false;
    if (fold(splitPath(old.path)[1]) === fold(splitPath(path)[1])) return old.hash === hash || content.bodySize > 0;
    if (hasTwin) return false;
    return old.hash === hash || (content.bodySize >= SHORTEST_UNIQUE_BODY && !store.snapshot.hasBody(content.bodyHash));
  });
}

/** Whether it is named like a second copy of its neighbour, and has that note's body or properties. */
function isNumberedCopy({ store }: Context, { path, content }: KnownFile): boolean {
  const original = NUMBERED.test(path) ? store.snapshot.get(path.replace(NUMBERED, ''))?.content : undefined;
  if (!original || content.isUnfilled) return false;
  const hasProperties = Object.keys(content.frontmatter).length > 0;
  return (
    (content.bodySize > 0 && original.bodyHash === content.bodyHash) ||
    (hasProperties && sameValue(original.frontmatter, content.frontmatter))
  );
}
