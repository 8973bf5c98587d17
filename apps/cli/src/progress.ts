import { isatty } from 'node:tty';
import { listenToProgress, printable } from '@flint/api';

const QUIET_AT_FIRST_MS = 500;
const SILENT_MS = 1500;

export interface Progress {
  update(text: string): void;
  /** Clears the line; call it before printing anything else. */
  done(): void;
}

/** Shows on stderr how a long step is going: one rewritten line on a terminal, else a line now and then. */
export function startProgress(): Progress {
  let nextAt = performance.now() + QUIET_AT_FIRST_MS;
  let isShown = false;
  let pending: NodeJS.Timeout | undefined;
  const showLate = (text: string): void => {
    const { stderr } = process;
    isShown = stderr.isTTY;
    // Git may be asking for a password on this line, so the text goes after the cursor and erases nothing.
    stderr.write(stderr.isTTY ? `\x1b7${printable(text).slice(0, 60)}\x1b8` : `${printable(text)}\n`);
  };
  return {
    update(text) {
      clearTimeout(pending);
      if (performance.now() < nextAt) {
        // A step that then falls silent, such as a fetch from a slow server, must still be named.
        if (!isShown) pending = setTimeout(showLate, SILENT_MS, text).unref();
        return;
      }
      const { stderr } = process;
      nextAt = performance.now() + (stderr.isTTY ? 100 : 2000);
      isShown = stderr.isTTY;
      const line = printable(text);
      stderr.write(stderr.isTTY ? `\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}` : `${line}\n`);
    },
    done() {
      clearTimeout(pending);
      if (isShown) process.stderr.write('\r\x1b[K');
      isShown = false;
    },
  };
}

let ofLoops: Progress | undefined;

/** Only on a terminal, as scripts take any line from these commands on stderr for a warning. */
export function showProgressOfLoops(): void {
  // Opening process.stderr would slow the commands that never write to it.
  if (!isatty(2)) return;
  const progress = startProgress();
  ofLoops = progress;
  listenToProgress((text) => (text === undefined ? progress.done() : progress.update(text)));
}

/** Makes way for a line of output. */
export function clearProgress(): void {
  ofLoops?.done();
}
