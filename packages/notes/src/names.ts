import { isDeviceName } from '@flint/files/windows-names';

const STAMPED_COPY =
  /\.sync-conflict-\d{8}-\d{6}|\((?=[^()]*conflicted copy|case conflict)[^()]*(?:\d{4}-\d\d-\d\d|\d\d[.-]\d\d[.-]\d{4}|\d{8})[^()]*\)/i;
/** Office's lock files, and the "name.tmp.md" that some tools write before they rename. */
const TEMPORARY = /^~\$|\.tmp\.md$/i;
/** File systems allow 255, and an atomic write adds to the name. */
const MOST_BYTES_IN_A_NAME = 240;

/** A conflict copy whose name alone proves it, by a service's words and date. Others need their original beside them. */
export function isConflictCopy(name: string): boolean {
  return STAMPED_COPY.test(name);
}

/** Whether a file or folder of this name never holds notes. */
export function isIgnoredName(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules' || TEMPORARY.test(name) || isConflictCopy(name);
}

/** Whether any folder on a path, or its last name, is ignored. */
export function isIgnoredPath(path: string): boolean {
  return path.split('/').some(isIgnoredName);
}

export function isNoteName(name: string): boolean {
  return /\.md$/i.test(name) && !isIgnoredName(name);
}

/** The file's name without `.md`, as Obsidian shows it. */
export function noteTitle(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1).replace(/\.md$/i, '');
}

/** The `(Type)` that opens the file's name, in lower case; else `note`. */
export function noteType(path: string): string {
  return /^\(([^()]+)\)/.exec(noteTitle(path))?.[1]?.trim().toLowerCase() || 'note';
}

/** The parts of "(Task) 007 Title". A date or a version after the type is no number. */
export function splitTitle(title: string): { type?: string; number?: string; rest: string } {
  const [, type, number, rest = title] = /^\(([^()]+)\)\s*(?:(\d{1,9})(?:\s+|$))?(.*)$/s.exec(title) ?? [];
  return { type: type?.trim(), number, rest };
}

export function isCanvas(path: string): boolean {
  return /\.canvas$/i.test(path);
}

export function isBase(path: string): boolean {
  return /\.base$/i.test(path);
}

/** Why no new note or folder should get this name, on any system that a vault may be synced to; else undefined. */
export function faultOfName(name: string): string | undefined {
  const inLink = /[#^|[\]]|%%/.exec(name)?.[0];
  if (inLink) return `it has ${inLink} in it, which a link cannot hold`;
  const onDisk = /[*"\\/<>:?]/.exec(name)?.[0];
  if (onDisk) return `it has ${onDisk} in it, which a name on Windows or Android cannot hold`;
  if (/[\p{Cc}\u2028\u2029]/u.test(name)) return 'it holds a line break or a control character';
  if (name.startsWith('.')) return 'Obsidian hides what starts with a dot';
  if (/^\s|[\s.]$|\s\.md$/i.test(name)) return 'a space at either end is dropped, and so is a last dot';
  if (isDeviceName(name)) return 'Windows keeps that name for a device';
  if (Buffer.byteLength(name) > MOST_BYTES_IN_A_NAME) return `it is longer than ${MOST_BYTES_IN_A_NAME} bytes`;
  return isIgnoredName(name) ? 'it would be ignored, as a temporary file or a conflict copy is' : undefined;
}
