import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { entriesOf } from '../disk.ts';

/** Whether Connections/ holds notes of the user's, as it may in an adopted vault. */
export function holdsOwnNotes(folder: string): boolean {
  return entriesOf(folder).some((entry) => {
    if (!entry.isDirectory()) return entry.name.endsWith('.md');
    const names = readdirSync(join(folder, entry.name));
    return names.some((name) => name.endsWith('.md')) && !names.some((name) => name.startsWith('con-'));
  });
}
