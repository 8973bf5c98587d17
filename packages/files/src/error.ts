/** What kind of failure it is, for programs. These names are public interface. */
export type ErrorCode = 'invalid_input' | 'not_found' | 'ambiguous' | 'conflict' | 'blocked' | 'busy' | 'failed';

/** A failure that the user can act on. `message` is the cause; `fix` is what to do about it. */
export class FlintError extends Error {
  override readonly name = 'FlintError';
  readonly code: ErrorCode;
  readonly fix: string;

  constructor(message: string, fix: string, options?: ErrorOptions & { code?: ErrorCode }) {
    super(message, options);
    this.code = options?.code ?? 'failed';
    this.fix = fix;
  }
}

/** The code that the system or SQLite gave an error, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  if (error instanceof FlintError) return undefined;
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}

/** Whether a file system call failed because nothing is at the path, as opposed to being unable to look. */
export function isMissing(error: unknown): boolean {
  const code = errorCode(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as plain data, for another process or a listing. */
export interface Failure {
  message: string;
  fix: string;
}

export function toFailure(error: unknown): Failure {
  if (error instanceof FlintError) return { message: error.message, fix: error.fix };
  return {
    message: messageOf(error),
    fix: 'Check that the Flint can be read, and that FLINT_HOME can be written and has space.',
  };
}
