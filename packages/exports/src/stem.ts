import { fold } from '@flint/notes/fields';

/**
 * What a link's target has in common with every path that it may lead to. A file of another stem can come or go
 * without changing where the link leads.
 */
export function stemOf(pathOrTarget: string): string {
  let stem = fold(pathOrTarget.slice(pathOrTarget.lastIndexOf('/') + 1));
  while (stem.endsWith('.md')) stem = stem.slice(0, -3);
  // The lower case of a sigma depends on whether ".md" follows it.
  return stem.includes('ς') ? stem.replaceAll('ς', 'σ') : stem;
}
