import { isDamage } from '@flint/files/sqlite/faults';
import { write } from './commit/queue.ts';
import { type Writer, worldOf } from './session.ts';

/** Makes whole whatever a killed writer left. Gives what the user should be told. One query when there is nothing. */
export async function recoverNotes(root: string, world?: Writer['world']): Promise<string[]> {
  const warnings: string[] = [];
  const writer: Writer = { root, world, origin: { source: 'command' }, tell: ({ text }) => void warnings.push(text) };
  try {
    if (!worldOf(writer).readJournal()?.unfinished().length) return [];
  } catch (error) {
    // Taking the lock sets a damaged journal aside.
    if (!isDamage(error)) throw error;
  }
  await write(writer, async () => undefined);
  return warnings;
}
