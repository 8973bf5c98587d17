import { recoverNotes } from '@flint/edits/write/recover';
import { messageOf } from '@flint/files/error';
import { warn } from '../output.ts';

/** For a command that reads notes. It goes on without the journal; one that writes meets the error again, and stops. */
export async function recoverFirst(root: string): Promise<void> {
  for (const warning of await recoverNotes(root).catch((error: unknown) => [messageOf(error)])) warn(warning);
}
