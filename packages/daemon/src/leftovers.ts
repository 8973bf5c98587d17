// Deals with what a killed process has left behind.
import { messageOf } from '@flint/files/error';
import { signalIfThere } from '@flint/platform/processes';
import { system } from '@flint/platform/system';
import { until } from '@flint/platform/until';
import { askJournal } from '@flint/store/journal/open';
import type { StartedRun } from '@flint/store/queue';
import type { Store } from '@flint/store/store';
import type { Logger } from 'pino';

const WAIT_FOR_DEATH_MS = 5000;

/** The value of FLINT_RUN. It identifies a run's processes even if the daemon died before it stored their pid. */
export function runMarker(runId: number, eventId: string): string {
  return `${runId}:${eventId}`;
}

/** Ends the hooks that a killed daemon left running. */
export async function endOrphans(store: Store): Promise<void> {
  for (const run of store.queue.running()) {
    const marker = `FLINT_RUN=${runMarker(run.id, store.queue.eventOf(run).id)}`;
    await until(() => {
      const groups = groupsOf(run, marker);
      for (const group of groups) if (group > 1) signalIfThere(-group, 'SIGKILL');
      return groups.length === 0;
    }, WAIT_FOR_DEATH_MS);
  }
}

/** The run's process groups. Pids are reused, so a stored one counts only if its marker or start time still fits. */
function groupsOf({ pid, processStart: started }: StartedRun, marker: string): number[] {
  const marked = system.groupsWithVariable(marker);
  if (pid === null) return marked;
  return marked.includes(pid) || (started !== null && system.processStart(pid) === started) ? [pid] : [];
}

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
