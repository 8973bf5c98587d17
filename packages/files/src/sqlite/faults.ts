import { errorCode, type Failure, messageOf } from '../error.ts';

/** Whether SQLite failed because its file is corrupt, or is no database. */
export function isDamage(error: unknown): boolean {
  return /^SQLITE_(?:CORRUPT|NOTADB)/.test(errorCode(error) ?? '') || /malformed|not a database/.test(messageOf(error));
}

/** Whether the database itself failed, and not the code that was using it. */
export function isStoreError(error: unknown): boolean {
  return isDamage(error) || errorCode(error)?.startsWith('SQLITE_') === true;
}

const FIXES: [signs: RegExp, fix: string][] = [
  [
    /BUSY|LOCKED|is locked/,
    'Another program holds it locked. Close that program, such as a database browser or a backup.',
  ],
  [/READONLY|CANTOPEN|EACCES|EPERM|EROFS/, 'Check the permissions of FLINT_HOME.'],
  [/FULL|IOERR|ENOSPC|EDQUOT|disk/, 'Free some space on the disk that holds FLINT_HOME.'],
];

/** Why a database cannot be written, and what to do about it. */
export function writeFailure(error: unknown): Failure {
  const message = messageOf(error);
  const known = FIXES.find(([signs]) => signs.test(`${errorCode(error)} ${message}`));
  return { message, fix: known?.[1] ?? 'This was not expected. See `flint runtime logs`, and report it.' };
}
