// What the note index keeps of a note, and how it is asked. A term may fit too many notes, and never too few.
import { type DecodedText, encodingNotice } from '@flint/files/text';
import type { MatcherSpec } from '@flint/hooks/match/matcher';
import { fold, tagsOf, textOf } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { isPlainTitle, mentionsIn } from '@flint/notes/mentions';
import { noteTitle, splitTitle } from '@flint/notes/names';
import type { IndexQuery } from '@flint/store/note-index';

/** Raise it with any change to the terms that a note gets: each index is then made anew. */
export const TERMS_VERSION = 2;
const LONGEST = 20;

/** For a note that could not be read, and so may be anything. */
export const UNREAD = 'u';
/** Listing it gives a warning. */
const WARNS = 'w';
const MAY_MENTION_ANY = 'x';
/** Each of these two begins a term. */
const BARE_LINK = 'b';
const MENTION = 'm';

export function termsOf(path: string, note: DecodedText): string[] {
  const { frontmatter, error } = parseNote(note.text);
  const title = noteTitle(path);
  const { type, number, rest } = splitTitle(title);
  const terms = [title, rest, number === undefined ? title : `${type} ${number}`].map(nameTerm);
  if (error || encodingNotice(note, path)) terms.push(WARNS);
  for (const [key, value] of Object.entries(frontmatter))
    for (const item of Array.isArray(value) ? value : [value]) terms.push(propertyTerm(key, textOf(item)));
  for (const tag of tagsOf(frontmatter)) terms.push(tagTerm(tag));
  const mentions = mentionsIn(note.text);
  if (!mentions) terms.push(MAY_MENTION_ANY);
  for (const piece of mentions?.bare ?? []) terms.push(BARE_LINK + endOf(piece));
  for (const piece of mentions?.others ?? []) terms.push(MENTION + endOf(piece));
  return [...new Set(terms)];
}

/** For the notes that have one of these as their title, a part of it that stands for it, or their `id`. */
export function nameQuery(names: string[]): IndexQuery {
  return [[...names.flatMap((name) => [nameTerm(name), propertyTerm('id', name)]), UNREAD]];
}

/** Undefined where no key of the matchers narrows the search. The notes that give a warning are always found. */
export function matcherQuery(matchers: MatcherSpec[]): IndexQuery | undefined {
  const query = matchers.flatMap(({ status, tag, where = {} }) => {
    const ofProperties = [['status', status] as const, ...Object.entries(where)].map(([key, expected]) =>
      plainValues(expected)?.map((value) => propertyTerm(key, value)),
    );
    const isGlob = /[*?[{!\\]|\.\./.test(String(tag));
    return [...ofProperties, isGlob ? undefined : plainValues(tag)?.map(tagTerm)].filter((any) => any !== undefined);
  });
  return query.length > 0 ? query.map((any) => [...any, UNREAD, WARNS]) : undefined;
}

/** Undefined for a title that the index cannot find. */
export function mentionQuery(titles: string[], withBareLinks: boolean): IndexQuery | undefined {
  if (!titles.every((title) => isPlainTitle(title) && lettersOf(title) !== '')) return undefined;
  const kinds = withBareLinks ? [MENTION, BARE_LINK] : [MENTION];
  const terms = new Set(titles.flatMap((title) => kinds.map((kind) => `${kind}${endOf(title)}*`)));
  return [[...terms, UNREAD, MAY_MENTION_ANY]];
}

/** Not for a condition, nor where a missing value would do. */
function plainValues(expected: unknown): string[] | undefined {
  const values = [expected].flat();
  const isPlain = (value: unknown): value is string => typeof value === 'string' && lettersOf(value) !== '';
  return values.length > 0 && values.every(isPlain) ? values : undefined;
}

function nameTerm(name: string): string {
  return `n${lettersOf(name)}`;
}

function propertyTerm(key: string, value: string): string {
  return `p${lettersOf(key)}${lettersOf(value)}`;
}

function tagTerm(tag: string): string {
  return `t${lettersOf(tag)}`;
}

/** Backwards, because only the end of a mention is known, and the index searches by beginnings. Folders are left out. */
function endOf(text: string): string {
  return lettersOf(text.slice(text.lastIndexOf('/') + 1))
    .split('')
    .reverse()
    .join('');
}

/** The last few, without all that quoting, escaping and folding may add or take away. Σ has two small forms. */
function lettersOf(text: string): string {
  return fold(text)
    .replace(/[^a-z\d\u00a1-\ud7ff\ue000-\ufffc]|\s/g, '')
    .replaceAll('ς', 'σ')
    .slice(-LONGEST);
}
