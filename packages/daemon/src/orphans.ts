import { signalIfThere } from '@flint/platform/processes';
import { system } from '@flint/platform/system';
import { until } from '@flint/platform/until';
import type { StartedRun } from '@flint/store/queue';
import type { Store } from '@flint/store/store';

const WAIT_FOR_DEATH_MS = 5000;

/** The value of FLINT_RUN. It identifies a run's processes even if the daemon died before it stored their pid. */
export function runMarker(runId: number, eventId: string): string {
  return `${runId}:${eventId}`;
}

/** Ends the hooks that a killed daemon left running. */
export async function endOrphans(store: Store): Promise<void> {
  for (const run of store.queue.running()) {
    const marker = `FLINT_RUN=${runMarker(run.id, store.queue.eventOf(run).id)}`;
    await until(() => killGroups(groupsOf(run, marker)) === 0, WAIT_FOR_DEATH_MS);
  }
}

/** The run's process groups. Pids are reused, so a stored one counts only if its marker or start time still fits. */
function groupsOf({ pid, processStart: started }: StartedRun, marker: string): number[] {
  const marked = system.groupsWithVariable(marker);
  if (pid === null) return marked;
  return marked.includes(pid) || (started !== null && system.processStart(pid) === started) ? [pid] : [];
}

function killGroups(groups: number[]): number {
  for (const group of groups.filter((each) => each > 1)) signalIfThere(-group, 'SIGKILL');
  return groups.length;
}
