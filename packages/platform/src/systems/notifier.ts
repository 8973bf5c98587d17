import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { FlintError } from '@flint/files/error';

const LONGEST_WAIT_MS = 10_000;
const LONGEST_TEXT = 1000;

/** Text that can be a program's argument, and fits in a notice. */
export function noticeText(text: string): string {
  return text.slice(0, LONGEST_TEXT).replace(/[^\P{Cc}\n]/gu, ' ');
}

interface Notifier {
  /** What errors call it, if that is not `program`. */
  name?: string;
  program: string;
  args: string[];
  env?: Record<string, string>;
  /** Whether a failure means only that there is no desktop. */
  lacksDesktop: boolean;
  fix: string;
}

/** Runs the system's program for desktop notices. */
export async function runNotifier({
  name,
  program,
  args,
  env,
  lacksDesktop,
  fix,
}: Notifier): Promise<'shown' | 'no-desktop'> {
  const options = { timeout: LONGEST_WAIT_MS, windowsHide: true, env: { ...process.env, ...env } };
  try {
    await promisify(execFile)(program, args, { ...options, killSignal: 'SIGKILL' });
    return 'shown';
  } catch (error) {
    if (lacksDesktop) return 'no-desktop';
    throw new FlintError(`${name ?? program} ${faultOf(error)}.`, fix);
  }
}

/** Node's own message repeats the whole command. */
function faultOf(error: unknown): string {
  const { stderr, code, killed } = error as { stderr?: string; code?: unknown; killed?: boolean };
  if (code === 'ENOENT') return 'is not installed';
  return killed ? 'did not answer' : `failed: ${stderr?.trim().slice(0, 200) || `exit ${code}`}`;
}
