import { ask, briefly } from '../control/ask.ts';

/** Has it look at what a command has stored. One that is stopped, stopping or frozen finds that at its next start. */
export async function wakeRuntime(root: string): Promise<void> {
  await ask(root, { op: 'wake' }, briefly(root)).catch(() => {});
}
