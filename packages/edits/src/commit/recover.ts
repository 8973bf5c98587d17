import { FlintError, messageOf } from '@flint/files/error';
import type { StoredWrite } from '@flint/store/journal/model';
import type { Places } from '../places.ts';
import { refusal, resume } from './commit.ts';
import { findByIdentity } from './identity.ts';
import type { Writing } from './world.ts';

/** Finishes or drops each operation that a killed writer left, and tells `warn` which. One query when there is none. */
export async function recover(writing: Writing, newPlaces: () => Places, warn: (text: string) => void): Promise<void> {
  const { disk, journal } = writing;
  // A note that was being edited may have been moved since, with our half-made edit in it.
  const followed = (write: StoredWrite): StoredWrite => {
    if (write.isMade || write.kind !== 'edit' || disk.lstat(write.path)) return write;
    const path = findByIdentity(newPlaces(), write.path, write.facts?.identity);
    return path === undefined || path === write.oldPath ? write : { ...write, path };
  };
  for (const operation of journal.unfinished()) {
    const writes = journal.writesOf(operation.id);
    const subject = `An interrupted ${operation.name} of ${writes[0]?.path ?? 'a note'}`;
    try {
      const resumed = await resume(writing, operation, writes.map(followed));
      warn(`${subject} ${resumed ? 'has now been finished' : 'was not made'}.`);
      for (const { write, reason } of resumed?.failed ?? []) warn(`It could not change ${write.path}: ${reason}`);
    } catch (error) {
      const cause = refusal(error).error;
      const fix = 'Make that note writable, or move it away, then try again.';
      throw new FlintError(`${subject} cannot be put right: ${messageOf(cause)}`, fix, { cause });
    }
  }
}
