// How references and connections are shown.
import { homedir } from 'node:os';
import { sep } from 'node:path';
import type { Result } from '@flint/api';
import { paint, print } from './output.ts';
import { MARKS } from './reporter.ts';

const LEVELS = { fulfilled: 'done', unfulfilled: 'todo', missing: 'warning' } as const;

/** Prints one line for the link, and under it each of the details that is given. */
export function printLink(link: Result<'references.list'>[number], label: string, details: (string | null)[]): void {
  print('  ', MARKS[LEVELS[link.status]], ` ${link.name}`, label && ` (${label})`);
  for (const detail of details) if (detail) print('      ', paint('dim', shortened(detail)));
}

function shortened(path: string): string {
  const home = homedir();
  return (path + sep).startsWith(home + sep) ? `~${path.slice(home.length)}` : path;
}

export function printRemoval({ name, backup }: Result<'references.remove'>): void {
  print(`Removed ${name}.`);
  if (backup) print(`What you wrote about it is in ${backup}`);
}
