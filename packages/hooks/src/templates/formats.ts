// How a value is written into each kind of text, so that what a note says stays data.
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { textOf } from '@flint/notes/fields';
import type { JsonValue } from '@flint/notes/values';

/** One `{{ … }}` of a template. */
export interface Placeholder {
  /** The names that it reads, to two parts: `now`, `env.HOME`. */
  reads: string[];
  lastFilter?: { name: string; hasOnlyLiterals: boolean };
}

export interface Format {
  write(value: JsonValue, placeholder: Placeholder): string;
  finish?(text: string): string;
}

/** Stands where a value gave nothing. */
const NOTHING = '\0';

export const TEXT: Format = { write: plainText };

/** A note's value cannot add a folder to a path. Only the template's text, `env`, dates and the note's own path can. */
export const PATH: Format = {
  write(value, { reads, lastFilter }) {
    const isOurs = (name: string): boolean => /^(?:now|today|env\..*|note\.(?:path|folder))$/.test(name);
    const isDate = lastFilter?.name === 'date' && lastFilter.hasOnlyLiterals;
    const text = isDate || reads.every(isOurs) ? plainText(value).replaceAll(':', '-') : segmentOf(value);
    return text || NOTHING;
  },
  finish(text) {
    if (!/(?:^|\/)[\0 ]*\0[\0 ]*(?:\.md)?(?:\/|$)/i.test(text)) return text.replaceAll(NOTHING, '').trim();
    throw new FlintError(
      `A value is empty, which leaves a name out of "${text.replaceAll(NOTHING, '…')}".`,
      'Give the note that property, ask for it in the matcher, or add a default: {{ frontmatter.key | default: "Other" }}.',
    );
  },
};

export const URL_TEXT: Format = {
  write(value, placeholder) {
    if (isSetting(value, placeholder) || placeholder.lastFilter?.name === 'url_encode') return plainText(value);
    const encoded = percentEncoded(plainText(value));
    // Even as %2E, dots alone would lead up the URL's path.
    return /^\.\.?$/.test(encoded) ? encoded.replaceAll('.', '%252E') : encoded;
  },
};

export const HEADER: Format = {
  write: (value, placeholder) => (isSetting(value, placeholder) ? plainText(value).trim() : plainText(value)),
  finish: (text) => text.replace(/[^ -~]+/g, percentEncoded),
};

export const JSON_TEXT: Format = {
  write: (value, { lastFilter }) =>
    lastFilter?.name === 'json' ? textOf(value) : JSON.stringify(plainText(value)).slice(1, -1),
};

/** Liquid would run the items of a list together. */
export function plainText(value: JsonValue): string {
  return Array.isArray(value) ? value.map(plainText).join(', ') : textOf(value);
}

/** A value as one name in a path, without the characters that some file system, or a link, cannot hold. */
function segmentOf(value: JsonValue): string {
  const words = [value].flat().map(plainText);
  return words
    .map((word) => (linkTarget(word) === undefined ? word : unlinked(word)))
    .join(', ')
    .replace(/[#^[\]*"<>?]|%(?=%)/g, '')
    .replace(/: /g, ' - ')
    .replace(/[/\\:|]/g, '-')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/^ ?\.[ .-]*/, '')
    .replace(/(?<![ .])[ .]+$/, '')
    .trim();
}

/** Whether it comes from the environment alone. Throws if it is not set: a request without its secret can only fail. */
function isSetting(value: JsonValue, { reads }: Placeholder): boolean {
  if (reads.length === 0 || !reads.every((name) => name.startsWith('env.'))) return false;
  if (plainText(value) !== '') return true;
  throw new FlintError(
    `${reads[0]?.slice('env.'.length)} is not set in the runtime's environment.`,
    'Set it, then run `flint runtime restart` in that shell.',
  );
}

function percentEncoded(text: string): string {
  // Half of a surrogate pair cannot be encoded.
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));
}

/** What a text that is one wiki link or markdown link leads to, without heading or label; else undefined. */
export function linkTarget(text: string): string | undefined {
  const wiki = /^!?\[\[([^[\]|#]*)[^[\]]*\]\]$/.exec(text.trim())?.[1];
  const written = /^!?\[[^[\]]*\]\(<?([^#>]*)[^>]*?>?\)$/.exec(text.length > 2000 ? '' : text.trim())?.[1];
  return wiki?.trim() ?? attempt(() => written && decodeURIComponent(written).trim()) ?? written;
}

/** The title of the note that a link leads to. In longer text, each wiki link becomes the words that it shows. */
export function unlinked(text: string): string {
  const target = linkTarget(text);
  if (target !== undefined) return target.slice(target.lastIndexOf('/') + 1).replace(/\.md$/i, '');
  return text.replace(/!?\[\[(?:[^[\]|]*\|)?([^[\]|]*)\]\]/g, '$1');
}
