import { isatty } from 'node:tty';
import { errorCode, FlintError, messageOf } from '@flint/files/error';
import { signalIfThere } from '../processes.ts';
import type { Variables } from './environment.ts';
import { type Launch, launchDirectly, statusOfSignal } from './launch.ts';

const ENDING: NodeJS.Signals[] = ['SIGTERM', 'SIGHUP'];
/** A terminal sends these to the program itself, and a second Ctrl-C often means something else to it. */
const FROM_KEYS: NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];

/** Runs a program in the Flint's root as if it stood in our place: it has our streams, and gets our signals. */
export async function runInTerminal(
  argv: string[],
  root: string,
  env: Variables,
): Promise<{ exitCode: number; wasInterrupted: boolean }> {
  const received = new Set<NodeJS.Signals>();
  const hasTerminal = [0, 1, 2].some(isatty);
  const passOn = (signal: NodeJS.Signals): void => {
    received.add(signal);
    if (hasTerminal && FROM_KEYS.includes(signal)) return;
    child.pid.then((pid) => signalIfThere(pid, signal)).catch(() => {});
  };
  const signals = [...ENDING, ...FROM_KEYS];
  for (const signal of signals) process.on(signal, passOn);
  const stdio: Launch['stdio'] = ['inherit', 'inherit', 'inherit'];
  const child = launchDirectly({ argv, root, cwd: root, env, stdio, detached: false });
  await child.pid.catch((error: unknown) => {
    const cause = errorCode(error) === 'ENOENT' ? 'it was not found' : messageOf(error);
    throw new FlintError(
      `${argv[0]} cannot be started: ${cause}.`,
      'Check its name, that it is on PATH, and that it is executable.',
    );
  });
  const exitCode = await child.exit;
  // The listeners stay, so that a late signal cannot end this process before its caller has recorded the end.
  const isBySignal = ['SIGINT' as const, ...ENDING].some((signal) => exitCode === statusOfSignal(signal));
  const wasAskedToEnd = ENDING.some((signal) => received.has(signal)) || (received.has('SIGINT') && !hasTerminal);
  return { exitCode, wasInterrupted: isBySignal || wasAskedToEnd };
}
