import { chmodSync, existsSync, mkdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { inheritedOrigin } from '@flint/edits/session';
import { undo } from '@flint/edits/undo/undo';
import { type FileContent, writeFiles } from '@flint/edits/write-files';
import { writeAtomic } from '@flint/files/atomic-write';
import { FlintError } from '@flint/files/error';
import { removeWhenFree } from '@flint/files/held';
import { entryAt, moveFile } from '@flint/files/move';
import { isIgnoredPath } from '@flint/notes/names';
import { backupPlace, copyToBackup } from '@flint/workspace/backup';
import { removeIfEmpty, withScratchFolder } from '@flint/workspace/disk';
import { type Finding, warningsTo } from '@flint/workspace/plan';
import type { Content } from '../displaced/originals.ts';
import type { Session } from '../session.ts';
import type { Member } from '../survey.ts';
import { bytesAt, type FileChange, inFlint } from './changes.ts';

/** Runs `work`, and takes back all that it did through the transaction if it throws. */
export function transact<Result>(
  session: Session,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  return withScratchFolder(session.root, async (scratch) => {
    const transaction = new Transaction(session, await session.members(), scratch);
    const result = await work(transaction).catch(async (error: unknown) => {
      await transaction.rollBack();
      throw error;
    });
    for (const { level, text } of transaction.messages) session.reporter.say(level, text);
    return result;
  });
}

/** The changes of one install or removal. The journal makes and takes back those to notes, and this class the others. */
export class Transaction {
  /** These are said only once the changes are there to stay. */
  readonly messages: Finding[] = [];
  /** A rollback runs these from the last to the first. */
  private readonly undos: (() => unknown)[] = [];
  private readonly root: string;

  constructor(
    readonly session: Session,
    /** The packages as they were when the install lock was taken. */
    readonly members: Member[],
    /** A folder for what is made ready before it moves in. */
    readonly scratch: string,
  ) {
    this.root = session.root;
  }

  /**
   * Applies a plan, and gives it back. Its changes to notes come first, as one operation in the journal. `makePlan` is
   * called again with those notes locked, and once more whenever another program saves one of them before the write.
   */
  async applyPlan<Plan extends { changes: FileChange[] }>(makePlan: () => Plan): Promise<Plan> {
    let plan = makePlan();
    let notes = this.notesAmong(plan.changes);
    if (notes.size > 0) {
      const warn = warningsTo(this.session.reporter);
      const { id, writes, failed } = await writeFiles(this.root, 'package', warn, (read) => {
        // Reading before planning is what lets the commit notice a save that the plan has missed.
        for (const { path } of notes.keys()) read(path);
        plan = makePlan();
        notes = this.notesAmong(plan.changes);
        return [...notes.values()];
      });
      if (id !== undefined) this.undos.push(() => this.undoNotes(id));
      for (const [change, { path, mode }] of notes) {
        const { reason } = failed.find(({ write }) => write.path === path) ?? {};
        if (reason) throw new FlintError(`${path} could not be written: ${reason}`, 'See to that, then try again.');
        const before = writes.find((write) => write.path === path)?.before;
        if (change.type === 'write' && change.backUp && before) this.backUp(path, before);
        if (mode !== undefined) chmodSync(join(this.root, path), mode);
      }
    }
    for (const change of plan.changes) {
      if (!notes.has(change)) this.apply(change);
      if (change.type === 'link' || (change.type === 'write' && change.isOriginal)) {
        this.messages.push({ level: 'note', text: `Gave back the ${change.path} that was there before.` });
      }
    }
    return plan;
  }

  warn(text: string): void {
    this.messages.push({ level: 'warning', text });
  }

  /** Applies a change to anything but a note. */
  apply(change: FileChange): void {
    const { path } = change;
    if (change.type === 'keep') return void this.warn(`Kept ${path}: ${change.reason}.`);
    if (change.type === 'save') return void this.save(path, change.content);
    const place = inFlint(this.root, path);
    if (change.type === 'create-folder') this.makeFolder(place);
    else if (change.type === 'remove-if-empty') this.removeEmptyFolder(place);
    else if (change.type === 'remove') this.remove(place);
    else if (change.type === 'link') this.link(place, change.target);
    else if (change.type === 'write') {
      if (change.replacesLink) this.removeLink(path);
      else if (change.backUp) this.backUp(path, readFileSync(place));
      this.write(place, change.bytes, change.mode);
      this.rescueLaterEdits(path);
    }
  }

  write(file: string, content: Buffer | string, mode?: number): void {
    this.makeFolder(dirname(file));
    this.remember(file);
    writeAtomic(file, content, { mode });
  }

  /** Has a rollback restore a file. Call it before changing the file by other means. */
  remember(file: string): void {
    const old = existsSync(file) && { bytes: readFileSync(file), mode: statSync(file).mode };
    this.undos.push(() => {
      if (old) writeAtomic(file, old.bytes, { mode: old.mode });
      else if (entryAt(file)) removeWhenFree(file);
    });
  }

  /** Has a rollback back up an edit that someone makes to this file from now on, which it would otherwise undo. */
  rescueLaterEdits(path: string): void {
    const file = join(this.root, path);
    const ours = readFileSync(file);
    this.undos.push(() => {
      const now = existsSync(file) && readFileSync(file);
      if (!now || now.equals(ours)) return;
      const backup = copyToBackup(this.root, path, now);
      this.session.reporter.say('warning', `${path} was changed in the meantime. That version is now ${backup}`);
    });
  }

  moveIn(from: string, path: string): void {
    const place = inFlint(this.root, path);
    this.makeFolder(dirname(place));
    moveFile(from, place);
    this.undos.push(() => moveFile(place, from));
  }

  /** Undoes all that it can. */
  async rollBack(): Promise<void> {
    for (const step of this.undos.toReversed()) {
      try {
        await step();
      } catch (error) {
        this.session.reporter.fail(error);
      }
    }
  }

  /** The changes to markdown files outside the packages' folders, each with what its file is to hold. */
  private notesAmong(changes: FileChange[]): Map<FileChange, FileContent> {
    const notes = new Map<FileChange, FileContent>();
    for (const change of changes) {
      const { type, path } = change;
      if (!/\.md$/i.test(path) || /^(?:Shards|Mods)\//.test(path) || isIgnoredPath(path)) continue;
      if ((type !== 'write' && type !== 'remove') || entryAt(inFlint(this.root, path))?.isFile() === false) continue;
      notes.set(
        change,
        type === 'write' ? { path, bytes: change.bytes, mode: change.mode } : { path, bytes: undefined },
      );
    }
    return notes;
  }

  /** As with `flint undo`, a note keeps what was written in it since. */
  private async undoNotes(id: number): Promise<void> {
    const { root } = this;
    const warn = warningsTo(this.session.reporter);
    const { leftAlone } = await undo({ root, origin: inheritedOrigin(root), tell: ({ text }) => warn(text) }, { id });
    for (const { path, reason } of leftAlone) warn(`${path} ${reason}, so it is left as it is.`);
  }

  remove(place: string): void {
    const bin = join(this.scratch, `removed-${this.undos.length}`);
    moveFile(place, bin);
    // The removed file held nothing of the user's, so a rollback does not put it over a newer one.
    this.undos.push(() => entryAt(place) ?? moveFile(bin, place));
  }

  private removeLink(path: string): void {
    const place = join(this.root, path);
    this.warn(`Replaced the symlink ${path} with a file. ${readlinkSync(place)}, to which it led, is as it was.`);
    this.remove(place);
  }

  private link(place: string, target: string): void {
    if (entryAt(place)) this.remove(place);
    this.makeFolder(dirname(place));
    symlinkSync(target, place, 'file');
    this.undos.push(() => removeWhenFree(place));
  }

  private save(path: string, content: Content): void {
    if ('link' in content) return void this.warn(`Before it was replaced, ${path} was a symlink to ${content.link}`);
    const backup = backupPlace(this.root, path);
    this.write(join(this.root, backup), Buffer.from(content.base64, 'base64'), content.mode);
    this.warn(`The ${path} that was there before is now ${backup}`);
  }

  private backUp(path: string, bytes: Buffer): void {
    const backup = copyToBackup(this.root, path, bytes);
    // A rollback comes to this last, when the file that was backed up should be back.
    this.undos.unshift(() => {
      if (!bytesAt(this.root, path)?.equals(bytes)) {
        return this.session.reporter.say('warning', `${path} is not as it was. Your former version is ${backup}`);
      }
      removeWhenFree(join(this.root, backup), { force: true });
      for (let up = posix.dirname(backup); up !== '.flint'; up = posix.dirname(up)) removeIfEmpty(join(this.root, up));
    });
    this.warn(`Replaced ${path}. Your version is now ${backup}`);
  }

  private makeFolder(folder: string): void {
    if (existsSync(folder)) return;
    this.makeFolder(dirname(folder));
    mkdirSync(folder);
    this.undos.push(() => removeIfEmpty(folder));
  }

  private removeEmptyFolder(folder: string): void {
    if (!entryAt(folder)) return;
    removeIfEmpty(folder);
    this.undos.push(() => mkdirSync(folder, { recursive: true }));
  }
}
