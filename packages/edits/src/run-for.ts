import { signalIfThere } from '@flint/platform/processes';
import { runScript, type ScriptRequest, type ScriptResult } from '@flint/platform/scripts/run-script';
import { requireApproval } from './approval/check.ts';
import { inside, type Session } from './session.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs a hook or plug-in. */
export async function runFor(
  session: Session,
  script: string,
  request: Omit<ScriptRequest, 'root' | 'signal'> & { input: string },
): Promise<ScriptResult> {
  const { run, event } = session.origin;
  const env = {
    ...request.env,
    FLINT_CALLERS: inside(session, script).callers.join(' '),
    // An action has no process of its own from which its operation hooks would inherit this.
    ...(run !== undefined && { FLINT_RUN: `${run}:${event}` }),
  };
  // A script answers with the note, perhaps spelled at more length than we did.
  const stdoutLimit = 16 * 1024 * 1024 + 6 * request.input.length;
  return runInterruptibly({ ...request, root: session.root, env, stdoutLimit });
}

/**
 * A script has a process group of its own, which Ctrl-C would miss, so a signal to this process ends the script too.
 * The signal then has the effect that it would have had: it ends the process, unless other code handles it.
 */
export async function runInterruptibly(request: ScriptRequest): Promise<ScriptResult> {
  requireApproval(request.root);
  const abort = new AbortController();
  const interrupt = (signal: NodeJS.Signals): void => {
    abort.abort();
    if (process.listenerCount(signal) === 0) signalIfThere(process.pid, signal);
  };
  for (const signal of SIGNALS) process.prependOnceListener(signal, interrupt);
  try {
    return await runScript({ ...request, signal: abort.signal });
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
