import matter from 'gray-matter';
import { findDisplaced } from './displaced.ts';
import { type NoteParts, splitNote } from './fences.ts';
import { textOf } from './fields.ts';
import { MAX_FRONTMATTER_BYTES } from './limits.ts';
import { plainProperties } from './plain-yaml.ts';
import { type Frontmatter, isTable, type JsonValue } from './values.ts';
import { parseYaml } from './yaml.ts';
import { explainYamlError } from './yaml-mistakes.ts';

export interface FrontmatterIssue {
  /** Counted from the top of the note. */
  line: number;
  message: string;
  fix: string;
}

export interface ParsedNote {
  parts: NoteParts;
  /** Empty when there is none, or when `error` is set. */
  frontmatter: Frontmatter;
  body: string;
  error?: FrontmatterIssue;
  warnings: FrontmatterIssue[];
}

// With options gray-matter caches nothing. The closing delimiter's newline keeps it from stopping at `----`.
const MATTER_OPTIONS = {
  delimiters: ['---', '---\n'] as [string, string],
  engines: { yaml: (source: string) => ({ value: parseYaml(source.slice(1)) }) },
};

/** Reads a note's decoded text. Never throws: what is wrong comes back as `error`. */
export function parseNote(text: string): ParsedNote {
  const parts = splitNote(text);
  const note: ParsedNote = { parts, frontmatter: {}, body: text.slice(parts.bodyStart), warnings: [] };
  const broken = (line: number, message: string, fix: string): ParsedNote => ({
    ...note,
    error: { line, message, fix },
  });
  if (text.startsWith('<<<<<<< ')) return broken(1, 'a merge conflict hides the frontmatter', 'Resolve the conflict.');
  if (parts.kind === 'none') {
    const displaced = findDisplaced(text);
    if (!displaced) return note;
    const { line, followsText } = displaced;
    const cause = followsText ? 'text stands' : line > 1 ? 'a blank line stands' : 'a space stands';
    const fix = followsText ? 'Move that text below the closing --- line.' : 'Delete all before the first ---.';
    return broken(line, `${cause} before the frontmatter, so it is not read as properties`, fix);
  }
  if (parts.kind === 'unclosed') return broken(1, 'the frontmatter is never closed', 'Add a --- line after it.');

  const written = text.slice(parts.yamlStart, parts.yamlEnd);
  if (Buffer.byteLength(written) > MAX_FRONTMATTER_BYTES) {
    return broken(1, 'the frontmatter is over the limit of 1 MiB', 'Move the long values into the body.');
  }
  const yaml = written.replace(/\r\n?/g, '\n');
  if (yaml.trim() === '') return note;
  let frontmatter: Frontmatter | undefined;
  try {
    frontmatter = propertiesIn(yaml);
  } catch (error) {
    const { index, message, fix } = explainYamlError(withoutStrayBytes(yaml), error);
    return broken(index + 2, message, fix);
  }
  if (!frontmatter) {
    return broken(2, 'the frontmatter is not a set of properties', 'Write each as "name: value", with the space.');
  }
  return { ...note, frontmatter, warnings: commentedTags(withoutStrayBytes(yaml)) };
}

/** Reads the lines between the fences. Throws on bad YAML, and gives undefined for a list or a lone value. */
export function propertiesIn(yaml: string): Frontmatter | undefined {
  const plain = plainProperties(yaml);
  if (plain) return withStatusAsText(plain);
  // Our own fences go around the block, because gray-matter evaluates one that opens with `---js`.
  const value: JsonValue = matter(`---\n${withoutStrayBytes(yaml)}\n---\n`, MATTER_OPTIONS).data.value ?? {};
  return isTable(value) ? withStatusAsText(value) : undefined;
}

/** A stray byte reads as the replacement character, as in Obsidian, and spoils only its own value. */
function withoutStrayBytes(yaml: string): string {
  return yaml.replace(/\p{Cs}/gu, '\ufffd');
}

function withStatusAsText(frontmatter: Frontmatter): Frontmatter {
  for (const [key, value] of Object.entries(frontmatter)) {
    if (key.toLowerCase() === 'status' && typeof value !== 'object') frontmatter[key] = textOf(value);
  }
  return frontmatter;
}

function commentedTags(yaml: string): FrontmatterIssue[] {
  if (!yaml.includes('#')) return [];
  const warnings: FrontmatterIssue[] = [];
  let inTags = false;
  for (const [index, line] of yaml.split('\n').entries()) {
    if (/^[^\s#-]/.test(line)) inTags = /^["']?tags?["']?\s*:/i.test(line);
    if (!inTags || line.trimStart().startsWith('#')) continue;
    const tag = /\s(#[^\s#,\]]+)/.exec(line.replace(/"[^"]*"|'[^']*'/g, ''))?.[1];
    if (!tag) continue;
    const fix = `Write "${tag}" in quotes, or leave out the #.`;
    warnings.push({ line: index + 2, message: `${tag} is a YAML comment here, not a tag`, fix });
  }
  return warnings;
}
