import { isUtf8 } from 'node:buffer';
import { FlintError } from './error.ts';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Text, with what is needed to write it back as the same bytes. Line ends are left as they are. */
export interface DecodedText {
  text: string;
  encoding: TextEncoding;
  bom: boolean;
}

// Bytes 0x80 to 0x9f. Node 20's TextDecoder reads them as Latin-1, and Node has no encoder.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

// On bytes read as Latin-1: one well-formed UTF-8 character beyond ASCII, or else one stray byte.
const CHARACTER_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;
/** A stray byte in UTF-8 is held as a lone surrogate, which no real text has, so that it is written back as it was. */
const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;
const SAMPLE_BYTES = 1024 * 1024;

export function decodeText(bytes: Buffer): DecodedText {
  const encoding = detectEncoding(bytes);
  const text = decode(bytes, encoding);
  const bom = text.startsWith('\ufeff');
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

export function encodeText({ text, encoding, bom }: DecodedText): Buffer {
  const marked = bom ? `\ufeff${text}` : text;
  if (encoding === 'utf-8') return encodeUtf8(marked);
  if (encoding === 'windows-1252') return Buffer.from(marked.replace(/[^\p{ASCII}]/gu, toWindows1252), 'latin1');
  const littleEndian = Buffer.from(marked, 'utf16le');
  return encoding === 'utf-16le' ? littleEndian : littleEndian.swap16();
}

/** What to tell the user of a file whose encoding was guessed; undefined for any other. `label` names the file. */
export function encodingNotice({ text, encoding }: DecodedText, label: string): string | undefined {
  const advice = 'If its text looks wrong, save it as UTF-8.';
  if (encoding === 'windows-1252') return `${label} is not UTF-8, so its encoding was guessed: Windows-1252. ${advice}`;
  if (encoding !== 'utf-8' || !STRAY.test(text)) return undefined;
  return `${label} is not valid UTF-8, so its encoding was guessed: UTF-8 with stray bytes. ${advice}`;
}

function detectEncoding(bytes: Buffer): TextEncoding {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  return isUtf8(bytes) || isMostlyUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** One bad byte must not turn every accent in a file into two other letters. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const found = bytes.toString('latin1', 0, SAMPLE_BYTES).match(CHARACTER_OR_STRAY) ?? [];
  return 2 * found.filter((part) => part.length > 1).length >= found.length;
}

function decodeUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const decodePart = (part: string): string =>
    part.length > 1 ? Buffer.from(part, 'latin1').toString() : String.fromCharCode(STRAY_BASE + part.charCodeAt(0));
  return replaceInSlices(bytes, CHARACTER_OR_STRAY, decodePart);
}

function encodeUtf8(text: string): Buffer {
  const parts = text.split(STRAY);
  return Buffer.concat(
    parts.map((part, index) => Buffer.from(index % 2 ? [part.charCodeAt(0) - STRAY_BASE] : Buffer.from(part))),
  );
}

/** A single `replace` over a large binary file would hold all of its millions of matches at once. */
function replaceInSlices(bytes: Buffer, pattern: RegExp, replace: (part: string) => string): string {
  const slices: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = Math.min(start + SAMPLE_BYTES, bytes.length);
    for (let extra = 0; extra < 3 && ((bytes[end] ?? 0) & 0xc0) === 0x80; extra++) end++;
    slices.push(bytes.toString('latin1', start, end).replace(pattern, replace));
  }
  return slices.join('');
}

function decode(bytes: Buffer, encoding: TextEncoding): string {
  if (encoding === 'utf-8') return decodeUtf8(bytes);
  if (encoding === 'utf-16le') return bytes.toString('utf16le');
  if (encoding === 'utf-16be') {
    const whole = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
    return whole.swap16().toString('utf16le');
  }
  return replaceInSlices(bytes, /[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
}

function toWindows1252(char: string): string {
  const index = WINDOWS_1252.indexOf(char);
  if (index >= 0) return String.fromCharCode(0x80 + index);
  if (char >= '\xa0' && char <= '\xff') return char;
  throw new FlintError(
    `"${char}" cannot be written in this file's encoding, Windows-1252.`,
    'Save the file as UTF-8, then try again.',
  );
}
