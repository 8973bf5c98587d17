export function looksLikeEventId(word: string): boolean {
  return /^[0-9a-f]{8}[0-9a-f-]*$/i.test(word);
}
