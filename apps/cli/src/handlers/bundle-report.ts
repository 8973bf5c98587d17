import { describeLeftovers, type Leftovers } from '@flint/exports/built-folder';
import type { Bundle } from '@flint/exports/bundle';
import { paint, print, warn } from '../output.ts';

export function fileCount(count: number): string {
  return count === 1 ? '1 file' : `${count} files`;
}

export function printFindings({ unresolved, warnings }: Bundle): void {
  if (unresolved.length > 0) print(paint('yellow', `  Unresolved links, left as they are: ${unresolved.length}`));
  for (const { note, link } of unresolved) print(`    ${link}`, paint('dim', `  in ${note}`));
  for (const warning of warnings) warn(warning);
}

export function printLeftovers(leftovers: Leftovers): void {
  for (const { level, text } of describeLeftovers(leftovers)) (level === 'warning' ? warn : print)(text);
}
