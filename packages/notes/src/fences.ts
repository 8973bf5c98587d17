/** Where a note's frontmatter is, as offsets into its text. */
export type NoteParts =
  | { kind: 'none'; bodyStart: 0 }
  | { kind: 'unclosed'; yamlStart: number; bodyStart: 0 }
  | { kind: 'closed'; yamlStart: number; yamlEnd: number; bodyStart: number };

/** Only a bare `---` line is a fence, so `---js` and `--- some text` open nothing. */
export function splitNote(text: string): NoteParts {
  const opening = /^---[ \t]*(?:\r\n?|\n|$)/.exec(text);
  if (!opening) return { kind: 'none', bodyStart: 0 };
  const yamlStart = opening[0].length;
  const fence = /(?<=[\r\n])---[ \t]*(?:\r\n?|\n|$)/g;
  fence.lastIndex = yamlStart;
  const closing = fence.exec(text);
  if (!closing) return { kind: 'unclosed', yamlStart, bodyStart: 0 };
  return { kind: 'closed', yamlStart, yamlEnd: closing.index, bodyStart: fence.lastIndex };
}
