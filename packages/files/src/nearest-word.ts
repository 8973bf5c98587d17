import { closest } from 'fastest-levenshtein';

/** A sentence that names the valid word nearest to a mistyped one; empty when there are none. */
export function didYouMean(word: string, valid: readonly string[]): string {
  if (valid.length === 0) return '';
  const lowered = valid.map((candidate) => candidate.toLowerCase());
  return `Did you mean "${valid[lowered.indexOf(closest(word.toLowerCase(), lowered))]}"?`;
}
