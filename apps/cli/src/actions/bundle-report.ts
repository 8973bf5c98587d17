import type { Bundle, Leftovers } from '@flint/exports';
import { paint, print, warn } from '../output.ts';

export function fileCount(count: number): string {
  return count === 1 ? '1 file' : `${count} files`;
}

export function printFindings({ unresolved, warnings }: Bundle): void {
  if (unresolved.length > 0) print(paint('yellow', `  Unresolved links, left as they are: ${unresolved.length}`));
  for (const { note, link } of unresolved) print(`    ${link}`, paint('dim', `  in ${note}`));
  for (const warning of warnings) warn(warning);
}

export function printCleanUp({ removed, kept, trashed }: Leftovers & { removed: string[] }): void {
  for (const folder of removed) print(`Removed ${folder}`);
  for (const path of kept) print(`Left ${path}`, paint('dim', ', which this build did not make'));
  for (const { from, to } of trashed) warn(`${from} held changes that no build made. It was moved to ${to}.`);
}
