import { runInForeground, type Started, startRuntime } from '@flint/daemon/client/start';
import { keepStartFailure } from '@flint/daemon/log/start-failure';
import { findRoot } from '@flint/workspace/root';
import { optionalText } from '../notes/inputs.ts';
import { type Context, operation } from '../operation.ts';
import { rootOf, runtime } from './status.ts';

export const start = operation({}, (_, context) => startRuntime(context.root, progressTo(context)));

export const restart = operation({ runtime }, async (input, context) => {
  const root = findRoot(rootOf(input.runtime, context));
  // A runtime on its last good configuration is better than none, so a mistake in the file must throw before the stop.
  (await import('@flint/vault/config-file')).loadConfig(root);
  await (await import('@flint/daemon/client/stop')).stopRuntime(root);
  return startRuntime(root, progressTo(context));
});

/**
 * Makes the caller's own process the runtime of the Flint at `path`, and settles once changes are being seen. Each
 * line of the log is told at the level `log`. When `ended` settles, the caller must end the process.
 */
export const startHere = operation(
  { path: optionalText },
  ({ path }, context) =>
    new Promise<Started & { ended: Promise<unknown> }>((resolve, reject) => {
      // A login service gives the real path. Its failure is kept even if it may not look at that path.
      let root = path;
      const run = async (): Promise<Started> => {
        root = findRoot(path);
        return runInForeground({
          root,
          onProgress: progressTo(context),
          onReady: (status) => resolve({ status, wasRunning: false, ended }),
          echo: (text) => context.tell({ level: 'log', text }),
        });
      };
      const ended: Promise<Started> = run().catch((error: unknown) => {
        if (root) keepStartFailure(root, error);
        throw error;
      });
      ended.then((started) => resolve({ ...started, ended }), reject);
    }),
);

function progressTo({ reporter }: Context): (notesLeft: number) => void {
  return (notesLeft) => reporter.progress(`Reading notes: ${notesLeft} to go`);
}
