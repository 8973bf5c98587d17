// The background process: `node daemon.cjs <root>`. It reports its status as ready, or null if another has the lock.
import { dropStartVariables, failStart, reportStart } from '@flint/platform/background';
import { handOverInBackground } from './hand-over.ts';
import { runDaemon } from './run.ts';
import { TRIAL, trial } from './trial.ts';

const PROGRESS_EVERY_MS = 200;
const [root = '', mode] = process.argv.slice(2);

async function run(): Promise<void> {
  dropStartVariables();
  let toldAt = 0;
  const ending = await runDaemon({
    root,
    onProgress(notesLeft) {
      if (performance.now() - toldAt < PROGRESS_EVERY_MS) return;
      toldAt = performance.now();
      void reportStart({ progress: notesLeft });
    },
    onReady: (status) => void reportStart({ ready: status }),
  });
  if (ending === 'taken') await reportStart({ ready: null });
  else if (ending !== 'stopped') await handOverInBackground(root, ending);
  process.exit();
}

if (mode === TRIAL) trial(root);
else run().catch(failStart);
