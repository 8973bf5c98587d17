import { homedir } from 'node:os';
import { isInside } from '@flint/files/paths';
import type { Link } from '@flint/workspace/links/link-kind';
import { paint, print } from '../output.ts';
import { MARKS } from '../reporter.ts';

const LEVELS = { fulfilled: 'done', unfulfilled: 'todo', missing: 'warning' } as const;

/** One line for a reference or connection, and under it the lines that are given. */
export function printLink(link: Link, label: string, details: (string | null)[]): void {
  print('  ', MARKS[LEVELS[link.status]], ` ${link.name}`, label && ` (${label})`);
  for (const detail of details) if (detail) print('      ', paint('dim', shortened(detail)));
}

function shortened(path: string): string {
  const home = homedir();
  return home !== '/' && path.startsWith(home) && isInside(home, path) ? `~${path.slice(home.length)}` : path;
}

export function printRemoval(name: string, backup: string | undefined): void {
  print(`Removed ${name}.`);
  if (backup) print(`What you wrote about it is in ${backup}`);
}
