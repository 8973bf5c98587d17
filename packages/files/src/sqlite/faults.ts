import { errorCode, type Failure, messageOf } from '../error.ts';

/** Whether SQLite failed because its file is corrupt, or is no database. */
export function isDamage(error: unknown): boolean {
  return /^SQLITE_(?:CORRUPT|NOTADB)/.test(errorCode(error) ?? '') || /malformed|not a database/.test(messageOf(error));
}

/** Whether the database itself failed, and not the code that was using it. */
export function isStoreError(error: unknown): boolean {
  return isDamage(error) || errorCode(error)?.startsWith('SQLITE_') === true;
}

/** Why a database cannot be written, in the words that lead to the remedy. */
export function writeFailure(error: unknown): Failure {
  const message = messageOf(error);
  const text = `${errorCode(error)} ${message}`;
  if (/BUSY|LOCKED|is locked/.test(text)) {
    return {
      message,
      fix: 'Another program holds it locked. Close that program, such as a database browser or a backup.',
    };
  }
  if (/READONLY|CANTOPEN|EACCES|EPERM|EROFS/.test(text))
    return { message, fix: 'Check the permissions of FLINT_HOME.' };
  if (/FULL|IOERR|ENOSPC|EDQUOT|disk/.test(text))
    return { message, fix: 'Free some space on the disk that holds FLINT_HOME.' };
  return { message, fix: 'This was not expected. See `flint runtime logs`, and report it.' };
}
