// Finds, without a parser, where a text may name a file. This chooses the notes that `Relinker` sees, so it may find
// too much but never too little: each way in which `Relinker` reads a name needs a counterpart here.
import { addressesInHtml, decodedUrl, isExternal, withoutEntities } from './markdown/urls.ts';

/** Enough to hold the end of any name. */
const CONTEXT = 120;
const WIKI_TARGET = /\[(?=\[([^[\]|#]{1,1000}))/g;
const URL = /\](?=\(\s*(<[^>\n]*|(?:\\.|[^()\n]|\([^()\n]*\)?){1,1000})|:[\s>]*(<[^>\n]*|\S+))/g;
/** A name ends before an extension, and before the second quote in a line. */
const END_IN_TEXT = /\.md|["'`][^"'`#\\\r\n]+(?=["'`#\\])/gi;
const END_IN_BASE = /["'#|]/g;
const END_IN_URL = /[\s()<>#?]|$/g;

/** Pieces of text that each end where the name of a note may. */
interface Mentions {
  /** The targets of the wiki-links that give no folder. */
  bare: string[];
  others: string[];
}

/** Undefined for a text that may hide names in escapes. */
export function mentionsIn(text: string): Mentions | undefined {
  if (/\\(?:x[\da-f]{2}|u[\da-f]{4})/i.test(text)) return undefined;
  const before = (end: number): string => text.slice(Math.max(end - CONTEXT, 0), end);
  const bare: string[] = [];
  const pieces: string[] = [];
  const addUrl = (url: string): void => {
    if (isExternal(url.replace(/^</, ''))) return;
    for (const { index } of url.matchAll(END_IN_URL)) pieces.push(decodedUrl(url.slice(0, index)));
  };
  for (const [, target = ''] of text.matchAll(WIKI_TARGET)) {
    const end = target.search(/[\\\r\n]/);
    (end < 0 && !target.includes('/') ? bare : pieces).push(target);
    if (end > 0) pieces.push(target.slice(0, end));
  }
  for (const [, inline, defined] of text.matchAll(URL)) addUrl(inline ?? defined ?? '');
  for (const { start, end } of text.includes('<') ? addressesInHtml(text, { start: 0, end: text.length }) : [])
    addUrl(withoutEntities(text.slice(start, end)));
  for (const { index, 0: found } of text.matchAll(END_IN_TEXT))
    pieces.push(before(found.startsWith('.') ? index : index + found.length));
  if (/(?:```|~~~)\s*base/.test(text)) for (const { index } of text.matchAll(END_IN_BASE)) pieces.push(before(index));
  return { bare: bare.map(upToTitleEnd), others: pieces.map(upToTitleEnd).filter((piece) => !piece.endsWith(']')) };
}

function upToTitleEnd(piece: string): string {
  return piece.trimEnd().replace(/\.md$/i, '');
}

/** Whether `mentionsIn` finds every mention of this title. It does unless a link must escape part of it. */
export function isPlainTitle(title: string): boolean {
  return !/[[\]#|%\\<>"`\p{Cc}]|\.md$|&#?\w+;/iu.test(title) && !/[()]/.test(title.replace(/\([^()]*\)/g, ''));
}
