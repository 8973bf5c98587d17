// To free space, iCloud swaps a file for a placeholder, and back when the file is opened.

export function placeholderOf(path: string): string {
  return path.replace(/[^/]+$/, '.$&.icloud');
}

/** A path that is no placeholder is returned unchanged. */
export function fileOfPlaceholder(path: string): string {
  return path.endsWith('.icloud') ? path.replace(/(^|\/)\.([^/]+)\.icloud$/, '$1$2') : path;
}
