import { attempt } from '@flint/files/attempt';
import { MAX_FRONTMATTER_BYTES } from './limits.ts';
import type { Span } from './markdown/spans.ts';
import { isTable, type JsonValue } from './values.ts';
import { parseYaml } from './yaml.ts';

const MOST_STRAY_LINES = 5;
const LINE = /([^\r\n]*)(?:\r\n?|\n)/gy;
const BLANK = /^[\s\u200b]*$/;
/** A fence, perhaps with something typed before it. Neither a table's rule nor a longer run of dashes counts. */
const OPENING = /^([^-|]*)---[ \t]*$/;
const PROPERTY_LINE = /^\s*(?:"([^"]+)"|'([^']+)'|([^\s:#>|[*-][^:]{0,60})):(?:\s|$)/;
const USUAL_KEY = /^(?:tags?|alias(?:es)?|cssclass(?:es)?|id|status|title|type|created|modified|updated|publish)$/i;

/** From its opening `---` to the end of its closing line. */
export interface DisplacedFrontmatter extends Span {
  /** Of the opening `---`, from 1. */
  line: number;
  /** Whether more than white space stands before it. */
  followsText: boolean;
}

/** Frontmatter that Obsidian shows as text because something stands before it. For a note that has no other. */
export function findDisplaced(text: string): DisplacedFrontmatter | undefined {
  let strayLines = 0;
  let line = 0;
  for (const { 0: whole, 1: content = '', index } of text.matchAll(LINE)) {
    line++;
    const before = OPENING.exec(content)?.[1];
    // Text below the top that is indented or ends in dashes is code, a quote or prose.
    if (before !== undefined && (strayLines === 0 || /^ {0,3}$/.test(before))) {
      const followsText = strayLines > 0 || !BLANK.test(before);
      const block = blockFrom(text, index + whole.length);
      if (block && (followsText ? isSurelyProperties(block.yaml) : isLikeProperties(block.yaml))) {
        return { start: index + before.length, end: block.end, line, followsText };
      }
    }
    if (/^\s*(?:```|~~~)/.test(content) || (!BLANK.test(content) && ++strayLines > MOST_STRAY_LINES)) break;
  }
  return undefined;
}

function blockFrom(text: string, start: number): { yaml: string; end: number } | undefined {
  const rest = text.slice(start, start + MAX_FRONTMATTER_BYTES);
  const closing = /^[ \t]*---[ \t]*(?:\r\n?|\n|$)/m.exec(rest);
  if (!closing) return undefined;
  return { yaml: rest.slice(0, closing.index).replace(/\r\n?/g, '\n'), end: start + closing.index + closing[0].length };
}

/** At the very top of a note, `---` is hardly meant as a rule, so little proof is needed and the YAML may be broken. */
function isLikeProperties(yaml: string): boolean {
  const properties = propertiesOf(yaml);
  if (properties.length > 0) return !/^\s*\n/.test(yaml) || properties.some(isUnlikeProse);
  return isUnlikeProse([keyOf(yaml.split('\n', 1)[0] ?? ''), null]);
}

/** Below text, `---` also underlines a heading or draws a rule, and "Note: read this" is valid YAML. */
function isSurelyProperties(yaml: string): boolean {
  if (/^[ \t]*\n/.test(yaml)) return false;
  const properties = propertiesOf(yaml);
  if (properties.length > 0 && !/\n[ \t]*\n/.test(yaml)) return properties.some(isUnlikeProse);
  // Paragraphs, or broken YAML, may be the text between two underlined headings.
  const keys = yaml.split('\n').map(keyOf);
  return keys[0] !== '' && keys.some((key) => USUAL_KEY.test(key) && key === key.toLowerCase());
}

/** Empty for a line that is no property. */
function keyOf(line: string): string {
  return PROPERTY_LINE.exec(line)?.slice(1).join('') ?? '';
}

function isUnlikeProse([key, value]: [string, JsonValue]): boolean {
  const isSentence = typeof value === 'string' && /[.!?]$|(?:\s\S+){3}/.test(value);
  return USUAL_KEY.test(key) || (/^[\p{Ll}\p{Lo}_][\p{L}\p{N}_-]*$/u.test(key) && !isSentence);
}

function propertiesOf(yaml: string): [string, JsonValue][] {
  const value = attempt(() => parseYaml(yaml));
  return isTable(value) ? Object.entries(value) : [];
}
