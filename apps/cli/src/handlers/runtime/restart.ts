import { stopRuntime } from '@flint/daemon/client/stop';
import { loadConfig } from '@flint/vault/config-file';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions } from '../../commands/declare.ts';
import { start } from './lifecycle.ts';
import { targetRoot } from './target.ts';

export async function restart(target: string | undefined, options: FlintOptions): Promise<void> {
  const root = findRoot(targetRoot(target, options));
  // A runtime on its last good configuration is better than none.
  loadConfig(root);
  await stopRuntime(root);
  await start(root, {});
}
