import { FlintError, messageOf } from '@flint/files/error';
import { isDamage } from '@flint/files/sqlite/faults';
import type { Journal } from '@flint/store/journal/journal';
import { readJournal, withJournal } from '@flint/store/journal/open';
import { resume, type Writing } from './commit.ts';
import { Retries } from './mid-save.ts';

/** Makes whole whatever a killed writer left. Gives what the user should be told. One query when there is nothing. */
export async function recoverNotes(root: string): Promise<string[]> {
  try {
    if (!readJournal(root)?.unfinished().length) return [];
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  const warnings: string[] = [];
  const warn = (text: string): void => void warnings.push(text);
  await withJournal(root, warn, (journal) => recover(root, journal, warn));
  return warnings;
}

/** Whether the operation with this key has been made. One that was cut off is first finished or dropped. */
export async function isWritten(root: string, key: string): Promise<boolean> {
  const hasKey = (): boolean => readJournal(root)?.hasKey(key) ?? false;
  try {
    if (!hasKey()) return false;
  } catch (error) {
    if (!isDamage(error)) throw error;
    // The edit itself will set the journal aside.
    return false;
  }
  await recoverNotes(root);
  return hasKey();
}

/**
 * The way to write notes: `work` runs with the lock held and every note whole. While it throws `NoteInUse` it is
 * run again, and between the tries the lock is free.
 */
export function withNotes<T>(
  root: string,
  warn: (text: string) => void,
  work: (writing: Writing) => Promise<T>,
): Promise<T> {
  const retries = new Retries();
  return retries.run(() => withWholeNotes(root, warn, (journal) => work({ root, journal, retries })));
}

/** One hold of the lock. */
export function withWholeNotes<T>(
  root: string,
  warn: (text: string) => void,
  work: (journal: Journal) => Promise<T>,
): Promise<T> {
  return withJournal(root, warn, async (journal) => {
    await recover(root, journal, warn);
    return work(journal);
  });
}

async function recover(root: string, journal: Journal, warn: (text: string) => void): Promise<void> {
  for (const operation of journal.unfinished()) {
    const subject = `An interrupted ${operation.name} of ${journal.summariesOf(operation.id)[0]?.path ?? 'a note'}`;
    try {
      const resumed = await resume({ root, journal, retries: new Retries() }, operation);
      warn(`${subject} ${resumed ? 'has now been finished' : 'was not made'}.`);
      for (const { write, reason } of resumed?.failed ?? []) warn(`It could not change ${write.path}: ${reason}`);
    } catch (cause) {
      if (isDamage(cause)) throw cause;
      const fix = 'Make that note writable, or move it away, then try again.';
      throw new FlintError(`${subject} cannot be put right: ${messageOf(cause)}`, fix, { cause });
    }
  }
}
