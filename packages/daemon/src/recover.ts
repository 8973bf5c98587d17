import { messageOf } from '@flint/files/error';
import { askJournal } from '@flint/store/journal/open';
import type { Logger } from 'pino';

/** Makes whole the notes that a killed command left half written. Never rejects. */
export async function recoverLeftNotes(root: string, log: Logger): Promise<void> {
  try {
    if (!askJournal(root, (journal) => journal.unfinished().length)) return;
    const { recoverNotes } = await import('@flint/edits/recovery');
    for (const warning of await recoverNotes(root)) log.warn(warning);
  } catch (error) {
    log.error(messageOf(error));
  }
}
