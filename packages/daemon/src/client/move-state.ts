import { existsSync } from 'node:fs';
import { writeAtomic } from '@flint/files/atomic-write';
import { renameWhenFree } from '@flint/files/held';
import { type KnownRuntime, recordFile, stateFolder } from '@flint/store/state-folder';
import { installLoginService, uninstallLoginService } from './login-service.ts';
import { stopRuntime } from './stop.ts';

/**
 * Takes a moved Flint's snapshot, queue and history to its new place, and says whether it did. A runtime still
 * running for the old place is stopped. One that has already run at the new place keeps its own, newer state.
 */
export async function moveRuntimeState(oldRoot: string, newRoot: string): Promise<boolean> {
  const [from, to] = [stateFolder(oldRoot), stateFolder(newRoot)];
  if (from === to || !existsSync(from)) return false;
  await stopRuntime(oldRoot);
  if (uninstallLoginService(oldRoot)) installLoginService(newRoot);
  if (existsSync(recordFile(to))) return false;
  // Commands may have put a few runs on record there.
  if (existsSync(to)) renameWhenFree(to, `${to}.replaced-${Date.now()}`);
  renameWhenFree(from, to);
  const record: KnownRuntime = { version: 1, path: newRoot };
  writeAtomic(recordFile(to), `${JSON.stringify(record)}\n`);
  return true;
}
