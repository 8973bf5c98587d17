import { FlintError } from '@flint/files/error';
import { OS } from '@flint/files/os';
import { faultOnWindows } from '@flint/files/windows-names';

/** File systems allow 255 bytes, and we add prefixes and extensions. */
const MOST_BYTES = 200;

/** Why a name cannot be that of a file or folder, if it cannot. */
export function nameProblem(name: string): string | undefined {
  if (name.trim() === '') return 'is empty';
  if (/[/\\]/.test(name)) return 'holds a slash';
  if (name.includes('..')) return 'holds ".."';
  if (name.trim().startsWith('.')) return 'starts with a dot';
  if (/\p{Cc}/u.test(name)) return 'holds a control character';
  if (Buffer.byteLength(name) > MOST_BYTES) return `is longer than ${MOST_BYTES} bytes`;
  return OS === 'windows' ? faultOnWindows(name.trim()) : undefined;
}

/** The name without the spaces around it. Refuses one that cannot name a file or folder. */
export function checkName(name: string, what = 'The name'): string {
  const problem = nameProblem(name);
  if (!problem) return name.trim();
  throw new FlintError(`${what} "${name}" ${problem}.`, 'Choose a name that could be the name of a folder.', {
    code: 'invalid_input',
  });
}

/** Letter case and Unicode form make no difference, as on a Mac's disk. */
export function sameName(a: string, b: string): boolean {
  return fold(a) === fold(b);
}

/** "NUU Vessel" gives "nuu-vessel". Letters of every script, and emoji, stay. */
export function slugOf(name: string): string {
  return (fold(name).match(/[\p{L}\p{M}\p{N}\p{So}]+/gu) ?? []).join('-');
}

function fold(name: string): string {
  return name.trim().normalize('NFC').toLowerCase();
}
