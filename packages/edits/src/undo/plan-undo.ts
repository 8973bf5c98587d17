import { FlintError, messageOf } from '@flint/files/error';
import { decodeText } from '@flint/files/text';
import { TRASH } from '@flint/files/trash';
import type { Operation, StoredWrite, Write } from '@flint/store/journal/model';
import type { JournalReader } from '@flint/store/journal/reader';
import { type NoteFile, readNoteFile } from '@flint/vault/note-files';
import { encodedLike } from '../change.ts';
import { mergeNote } from '../commit/merge.ts';
import { mergeWhatFits } from '../commit/merge-text.ts';
import type { Places } from '../places.ts';
import { planRelinks } from '../plan/relinks.ts';
import { writesBetween } from '../plan/writes.ts';
import { locate } from './locate.ts';

export interface LeftAlone {
  path: string;
  /** Completes "The note …". */
  reason: string;
}

interface UndoPlan {
  /** The operations of which something is taken back, or nothing is left to take back. */
  undone: Operation[];
  writes: Write[];
  leftAlone: LeftAlone[];
  /** The creations and moves that are taken back. A folder that one of them made goes if it ends up empty. */
  reversed: Write[];
}

/** A note as it is on disk, and as the undo so far would leave it. */
interface Draft {
  source?: NoteFile;
  /** None when it is to be deleted. */
  path?: string;
  bytes: Buffer;
  mode?: number;
  /** Whether it is still byte for byte as a move left it. */
  isAsRelinked?: boolean;
  /** `bytes` without the taking back of what moves did to its links. */
  withLinksAsNow: Buffer;
  /** Its old links cannot all be put back, or would lead elsewhere from where it is now. */
  needsRelinking?: boolean;
}

/** Works out how to take back operations, given newest first, as one. Nothing is written. */
export function planUndo(places: Places, journal: JournalReader, operations: Operation[]): Promise<UndoPlan> {
  return new Planner(places, journal).plan(operations);
}

class Planner {
  /** By the path on disk, or by the write that deleted the note. */
  private readonly drafts = new Map<string | number, Draft>();
  private readonly leftAlone: LeftAlone[] = [];
  private readonly reversed: Write[] = [];

  constructor(
    private readonly places: Places,
    private readonly journal: JournalReader,
  ) {}

  async plan(operations: Operation[]): Promise<UndoPlan> {
    const undone = operations.filter((operation) => this.reverseOperation(operation));
    const since = Math.min(...undone.map(({ at }) => at));
    for (const draft of this.drafts.values())
      if (draft.needsRelinking) Object.assign(draft, { bytes: draft.withLinksAsNow, isAsRelinked: false });
    for (const draft of [...this.drafts.values()]) await this.bringLinksAlong(draft, since);
    const drafts = [...this.drafts.values()];
    const writes = drafts.flatMap(({ source, path, bytes, mode }) => writesBetween(source, path, bytes, mode));
    const edits = writes.filter(({ kind }) => kind === 'edit');
    return {
      undone,
      writes: [...writes.filter(({ kind }) => kind !== 'edit'), ...edits],
      leftAlone: this.leftAlone,
      reversed: this.reversed,
    };
  }

  private reverseOperation({ id }: Operation): boolean {
    const writes = this.journal.writesOf(id).reverse();
    const edits = writes.filter(({ kind }) => kind === 'edit');
    const others = writes.filter(({ kind }) => kind !== 'edit');
    const isMove = others.some(({ kind }) => kind === 'move');
    const isReversed = (write: StoredWrite): boolean => {
      const reason = this.reverse(write, isMove);
      if (reason !== undefined) this.leftAlone.push({ path: write.path, reason });
      return reason === undefined;
    };
    const reversed = others.filter(isReversed);
    // Links must go on leading to a note that stays where it is.
    if (isMove && reversed.length === 0) return false;
    return reversed.length + edits.filter(isReversed).length > 0 || writes.length === 0;
  }

  /** Gives the reason if it cannot be done. */
  private reverse(write: StoredWrite, followsMove: boolean): string | undefined {
    const { kind, path, oldPath = path, before, after } = write;
    if (kind === 'delete') {
      if (this.isTaken(path)) return 'is the path of another note now';
      this.drafts.set(write.id, { path, bytes: before, withLinksAsNow: before, mode: write.facts?.mode });
      return undefined;
    }
    const draft = this.draftOf(write);
    const isOfLinks = kind === 'edit' && followsMove && write.oldPath === undefined;
    if (draft?.path === undefined) return kind === 'create' || isOfLinks ? undefined : 'no longer exists';
    if (kind === 'edit') {
      draft.isAsRelinked = followsMove && draft.source?.bytes.equals(after);
      const merged = mergeNote(after, before, draft.bytes);
      draft.bytes = merged ?? draft.bytes;
      if (followsMove && withoutLinks(before) === withoutLinks(after)) {
        draft.needsRelinking ||= !merged || draft.path !== (isOfLinks ? path : oldPath);
        return undefined;
      }
      draft.withLinksAsNow = mergeNote(after, before, draft.withLinksAsNow) ?? draft.withLinksAsNow;
      // Links that no merge finds are updated as for any move.
      return merged || isOfLinks ? undefined : 'has been edited in the same place since';
    }
    if (kind === 'create') {
      if (!draft.bytes.equals(after)) return 'has been edited since it was made';
      draft.path = undefined;
    } else if (draft.path !== oldPath) {
      if (draft.path !== path) return `has been moved again, to ${draft.path}`;
      if (this.isTaken(oldPath, draft)) return `cannot go back, as ${oldPath} is taken`;
      draft.path = oldPath;
    }
    this.reversed.push(write);
    return undefined;
  }

  private draftOf(write: StoredWrite): Draft | undefined {
    const { path, deletedBy } = locate(this.places, this.journal, write);
    if (path !== undefined) return this.draftAt(path);
    return deletedBy === undefined ? undefined : this.drafts.get(deletedBy);
  }

  private draftAt(path: string): Draft {
    const known = this.drafts.get(path);
    if (known) return known;
    const source = this.places.read(path);
    const draft = { source, path, bytes: source.bytes, withLinksAsNow: source.bytes };
    this.drafts.set(path, draft);
    return draft;
  }

  private isTaken(path: string, moving?: Draft): boolean {
    if ([...this.drafts.values()].some((draft) => draft.path === path)) return true;
    if (this.drafts.has(path)) return false;
    try {
      this.places.checkFree(path, moving?.source?.path);
      return false;
    } catch (error) {
      if (error instanceof FlintError) return true;
      throw error;
    }
  }

  /** Links written since a move follow the note back. Older ones that were dead before it are left as they were. */
  private async bringLinksAlong({ source, path: target }: Draft, since: number): Promise<void> {
    if (!source || target === undefined || target.startsWith(`${TRASH}/`)) return;
    const { disk } = this.places;
    const relinks = await planRelinks(this.places, { operation: 'move', source, target, text: source.text }, true);
    for (const path of relinks ? [source.path, ...relinks.paths] : []) {
      const { isAsRelinked, needsRelinking } = this.drafts.get(path) ?? {};
      if (isAsRelinked || (!needsRelinking && (disk.lstat(path)?.mtimeMs ?? 0) < since)) continue;
      try {
        const note = this.drafts.get(path)?.source ?? readNoteFile(disk, path);
        const text = relinks?.relink(note.text, path) ?? note.text;
        if (text === note.text) continue;
        const draft = this.draftAt(path);
        draft.bytes = encodedLike(note, mergeWhatFits(note.text, text, decodeText(draft.bytes).text));
      } catch (error) {
        this.leftAlone.push({ path, reason: `may still link to ${source.path}: ${messageOf(error)}` });
      }
    }
  }
}

/** Roughly, which is enough to tell an edit of links from any other. */
function withoutLinks(bytes: Buffer): string {
  return decodeText(bytes).text.replace(/\[\[[^[\]\n]*\]\]|\]\((?:[^()\n]|\([^()\n]*\))*\)|\]:\s*\S+|<[^<>]*>/g, '');
}
