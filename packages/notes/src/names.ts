const CONFLICT_COPY = /\.sync-conflict-\d{8}-\d{6}|\([^()]*conflicted copy[^()]*\)|\(case conflict[^()]*\)/i;
/** Office's lock files, and the "name.tmp.md" that some tools write before they rename. */
const TEMPORARY = /^~\$|\.tmp\.md$/i;

/** A copy made by Syncthing, Dropbox or Obsidian Sync when two devices changed one note. */
export function isConflictCopy(name: string): boolean {
  return CONFLICT_COPY.test(name);
}

/** Whether a file or folder of this name never holds notes. */
export function isIgnoredName(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules' || TEMPORARY.test(name) || isConflictCopy(name);
}

/** Whether any folder on a path, or its last name, is ignored. */
export function isIgnoredPath(path: string): boolean {
  // Nearly every path is cleared by the first test, which is far quicker than taking it apart.
  return /(?:^|\/)[.~]|node_modules|\.tmp\.md|conflict/i.test(path) && path.split('/').some(isIgnoredName);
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

export function isCanvas(path: string): boolean {
  return /\.canvas$/i.test(path);
}
