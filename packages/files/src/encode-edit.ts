// A file that is not Unicode does not say which code page it is in. What is there is written back byte for byte,
// whatever the guess, but new text in the wrong code page would be garbled for good.
import { FlintError } from './error.ts';
import { type DecodedText, encodeText } from './text.ts';

/** These characters have the same byte in Windows-1250, 1252 and 1254, which cannot be told apart. */
const SHARED_BY_LATIN_PAGES = /[ÁÂÄÇÉËÍÎÓÔÖÚÜßáâäçéëíîóôöúüŠš€‘’“”–—…•©®°§«»\xa0]/;
/** Characters that are rare in Western text, and common in Cyrillic, Greek or East Asian text read as Windows-1252. */
const NOT_WESTERN = /[^\p{ASCII}À-ÿŒœŠš€£‘’“”„–—…•©®™°§«»¡¿\xa0]|\P{ASCII}{3}|(?<![a-z])\P{ASCII}{2}(?![a-z])/iu;
/** In Shift-JIS and GBK the second byte of a character may be ASCII, even a backslash, which quoting would double. */
const FOREIGN_RUN = /(?:\P{ASCII}[\P{ASCII}@-~]?)+\\*|\\u00[89][\da-f]/gu;

/** The bytes of a file's edited text, in the encoding that it has. Refuses an edit that a wrong guess would garble. */
export function encodeEdit(original: DecodedText, text: string): Buffer {
  const bytes = encodeText({ ...original, text });
  const risky = riskyText(original, text);
  if (risky === undefined) return bytes;
  const guess = original.encoding === 'utf-8' ? 'UTF-8 with stray bytes' : 'Windows-1252';
  throw new FlintError(
    `The file's encoding was guessed (${guess}), and "${risky.slice(0, 40)}" would be garbled if the guess is wrong.`,
    'Save the file as UTF-8, then try again.',
  );
}

function riskyText({ text: before, encoding }: DecodedText, after: string): string | undefined {
  // One stray byte is an accident in UTF-8. More may be GBK, which often passes for it.
  const isGuess = encoding === 'windows-1252' || (encoding === 'utf-8' && /\p{Cs}\P{Cs}*\p{Cs}/u.test(before));
  if (!isGuess) return undefined;
  if (encoding === 'utf-8' || NOT_WESTERN.test(before)) return added(before, after, FOREIGN_RUN)[0];
  return added(before, after, /\P{ASCII}/gu).find((char) => !SHARED_BY_LATIN_PAGES.test(char));
}

/** The matches that `after` has beyond those of `before`. */
function added(before: string, after: string, pattern: RegExp): string[] {
  const counts = new Map<string, number>();
  for (const [found] of before.matchAll(pattern)) counts.set(found, (counts.get(found) ?? 0) + 1);
  return (after.match(pattern) ?? []).filter((found) => {
    const left = counts.get(found) ?? 0;
    counts.set(found, left - 1);
    return left <= 0;
  });
}
