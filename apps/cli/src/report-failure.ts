import { toFlintError } from '@flint/api';
import { notice, paint } from './output.ts';

/** Every exit code but 0. They are public interface. */
export const EXIT = { failed: 1, stopped: 3 } as const;

/** Shows cause and fix, and makes the process exit with a failure. */
export function reportFailure(thrown: unknown): void {
  const error = toFlintError(thrown);
  notice(paint('red', 'Error: '), error.message);
  notice(error.fix);
  if (process.env.FLINT_DEBUG) console.error(error);
  process.exitCode ||= EXIT.failed;
}
