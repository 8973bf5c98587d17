import { runningStatus } from '@flint/daemon/client/running';
import { findRoot } from '@flint/workspace/root';
import { printStatus } from './handlers/runtime/print-status.ts';
import { reportFailure } from './report-failure.ts';

/** `flint runtime status` for a runtime that is running. False leaves a stopped one to the full command. */
export async function quickStatus(json: boolean): Promise<boolean> {
  process.stdout.on('error', () => process.exit());
  try {
    const status = await runningStatus(findRoot());
    if (!status) return false;
    printStatus(status, json);
  } catch (error) {
    reportFailure(error);
  }
  return true;
}
