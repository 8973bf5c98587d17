import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { FlintError, isMissing } from './error.ts';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Text, with what is needed to write it back as the same bytes. Line ends are left as they are. */
export interface DecodedText {
  text: string;
  encoding: TextEncoding;
  bom: boolean;
}

// Bytes 0x80 to 0x9f. Node 20's TextDecoder reads them as Latin-1, and Node has no encoder.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function decodeText(bytes: Buffer): DecodedText {
  const encoding = detectEncoding(bytes);
  const text = decode(bytes, encoding);
  const bom = text.startsWith('\ufeff');
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

export function encodeText({ text, encoding, bom }: DecodedText): Buffer {
  const marked = bom ? `\ufeff${text}` : text;
  if (encoding === 'utf-8') return Buffer.from(marked);
  if (encoding === 'windows-1252') return Buffer.from(marked.replace(/[^\p{ASCII}]/gu, toWindows1252), 'latin1');
  const littleEndian = Buffer.from(marked, 'utf16le');
  return encoding === 'utf-16le' ? littleEndian : littleEndian.swap16();
}

/** A user's text file, or undefined when there is none. */
export function readText(file: string): DecodedText | undefined {
  try {
    // Reading a FIFO would block for ever.
    if (!statSync(file).isFile()) throw new FlintError(`${file} is not a regular file.`, 'Move it out of the way.');
    return decodeText(readFileSync(file));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

function detectEncoding(bytes: Buffer): TextEncoding {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function decode(bytes: Buffer, encoding: TextEncoding): string {
  if (encoding === 'utf-8') return bytes.toString('utf8');
  if (encoding === 'utf-16le') return bytes.toString('utf16le');
  if (encoding === 'utf-16be') {
    const whole = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
    return whole.swap16().toString('utf16le');
  }
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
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
