// A Base is YAML whose values are formulas. It is a .base file, or a code block in a note.

import type { Tree } from '@lezer/common';
import { isCollection, parseDocument, Scalar, visit } from 'yaml';
import { nodesIn, spanOf } from '../markdown/parser.ts';
import type { Edit, Span } from '../markdown/spans.ts';
import { inlineYaml } from './yaml-text.ts';

/** This matches every string, wanted or not, so that a match never starts in the middle of one. */
const STRING = /(\b(?:link|file|hasLink|linksTo)\(\s*)?(["'])((?:\\.|(?!\2)[^\\\n])*)\2/g;

/** Gives a text with its wiki-links updated. */
type Relink = (text: string) => string;

/** The edits that update `link("Note")`, `file("Note")`, `hasLink("Note")` and `"[[Note]]"`. */
export function baseEdits(yaml: string, relink: Relink): Edit[] {
  const document = parseDocument(yaml.replace(/\r(?!\n)/g, '\n'), { schema: 'failsafe', uniqueKeys: false });
  if (document.errors.length > 0) return [];
  const edits: Edit[] = [];
  visit(document, {
    Scalar(role, node, parents) {
      const formula = String(node.value);
      const wanted = /^\[\[[^[\]]*\]\]$/.test(formula) ? relink(formula) : inFormula(formula, relink);
      if (role === 'key' || wanted === formula || !node.range) return;
      const [start, end] = node.range;
      const isBlock = node.type === Scalar.BLOCK_LITERAL || node.type === Scalar.BLOCK_FOLDED;
      const inFlow = parents.some((parent) => isCollection(parent) && parent.flow);
      const text = isBlock ? inFormula(yaml.slice(start, end), relink) : inlineYaml(wanted, node, inFlow);
      edits.push({ start, end, text });
    },
  });
  return edits;
}

/** Like `baseEdits`, for the `base` code blocks of a note's body. */
export function embeddedBaseEdits(body: string, tree: Tree, relink: Relink): Edit[] {
  return nodesIn(tree, /^FencedCode$/).flatMap((node) => {
    const info = node.getChild('CodeInfo');
    if (!info || body.slice(info.from, info.to).trim() !== 'base') return [];
    // In a callout or a list, the marks at the start of each line divide the code into pieces.
    const pieces = node.getChildren('CodeText').map(spanOf);
    const yaml = pieces.map(({ start, end }) => body.slice(start, end)).join('');
    return baseEdits(yaml.replace(/\r$/, ''), relink).flatMap((edit) => placed(edit, pieces));
  });
}

/** An edit of the joined pieces, moved to its place in the body. One that runs over two pieces is dropped. */
function placed(edit: Edit, pieces: Span[]): Edit[] {
  let passed = 0;
  for (const { start, end } of pieces) {
    const shift = start - passed;
    if (edit.start >= passed && edit.end + shift <= end) {
      return [{ ...edit, start: edit.start + shift, end: edit.end + shift }];
    }
    passed += end - start;
  }
  return [];
}

function inFormula(formula: string, relink: Relink): string {
  return formula.replace(STRING, (written, call: string | undefined, quote: string, escaped: string) => {
    const value = escaped.replace(/\\(.)/g, '$1');
    const wanted = call === undefined || value.includes('[[') ? relink(value) : relink(`[[${value}]]`).slice(2, -2);
    if (wanted === value) return written;
    return `${call ?? ''}${quote}${wanted.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)}${quote}`;
  });
}
