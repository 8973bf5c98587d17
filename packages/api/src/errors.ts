import { type ErrorCode, errorCode, FlintError, messageOf } from '@flint/files/error';
import { explainError } from '@flint/platform/explain-error';

const SYSTEM_FIXES: Record<string, string> = {
  EACCES: 'Check the permissions of that path.',
  EPERM: 'Check the permissions of that path, and that no other program has it open.',
  EBUSY: 'Another program has it open. Close it there, then try again.',
  EROFS: 'Use a folder that can be written to.',
  ENOSPC: 'Free some disk space, then try again.',
  ENOENT: 'Check that the path exists.',
  ENOTDIR: 'A file stands where a folder is needed. Move it, or use another path.',
  EEXIST: 'Something is already at that path. Move it, or use another path.',
  EISDIR: 'A folder stands where a file is needed. Move it, or use another path.',
  ENAMETOOLONG: 'Use a shorter name.',
};

const SYSTEM_CODES: Record<string, ErrorCode> = { ENOENT: 'not_found', EEXIST: 'conflict', EBUSY: 'busy' };
const UNEXPECTED = 'This was not expected. Run the command again with FLINT_DEBUG=1 for the details, and report them.';

/** Gives any failure a code and a fix. An error that is not Flint's own becomes the `cause`. */
export function toFlintError(thrown: unknown): FlintError {
  const error = explainError(thrown);
  if (error instanceof FlintError) return error;
  const name = errorCode(error) ?? '';
  return new FlintError(messageOf(error), SYSTEM_FIXES[name] ?? UNEXPECTED, { cause: error, code: SYSTEM_CODES[name] });
}

export function invalidInput(message: string, fix: string): FlintError {
  return new FlintError(message, fix, { code: 'invalid_input' });
}
