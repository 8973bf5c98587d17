import { attempt } from '@flint/files/attempt';
import { system } from './system.ts';

/** Signals a process, or with a negative id its group. One that has just ended is no error. */
export function signalIfThere(pid: number, signal: string): void {
  attempt(() => process.kill(pid, signal));
}

/** A pid in a file may since have gone to a stranger, whose start time is another. */
export function isAlive({ pid, processStart }: { pid?: number; processStart?: string }): boolean {
  return pid !== undefined && processStart !== undefined && system.processStart(pid) === processStart;
}
