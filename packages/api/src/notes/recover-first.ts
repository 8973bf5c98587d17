import { recoverNotes } from '@flint/edits/recovery';
import { messageOf } from '@flint/files/error';
import type { Context } from '../operation.ts';

/**
 * Finishes a write whose process was killed, before an operation reads notes. If that fails, a reader goes on with a
 * warning. A writer meets the error again, and stops.
 */
export async function recoverFirst({ root, tell }: Pick<Context, 'root' | 'tell'>): Promise<void> {
  for (const text of await recoverNotes(root).catch((error: unknown) => [messageOf(error)]))
    tell({ level: 'warn', text });
}
