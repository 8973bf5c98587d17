// The background process: `node daemon.cjs <root>`. It tells the command that started it how the start goes.
import { type StartMessage, toFailure } from '../control/protocol.ts';
import { runDaemon } from './run.ts';

const PROGRESS_EVERY_MS = 200;
const [root = ''] = process.argv.slice(2);

function tell(message: StartMessage, then: () => void = () => {}): void {
  if (process.connected) process.send?.(message, undefined, undefined, then);
  else then();
}

let toldAt = 0;
runDaemon({
  root,
  onProgress(notesLeft) {
    if (performance.now() - toldAt < PROGRESS_EVERY_MS) return;
    toldAt = performance.now();
    tell({ is: 'progress', notesLeft });
  },
  onReady: (status) => tell({ is: 'ready', status }),
}).then(
  (ending) => (ending === 'taken' ? tell({ is: 'taken' }, () => process.exit()) : process.exit()),
  (error: unknown) => tell({ is: 'failed', ...toFailure(error) }, () => process.exit(1)),
);
