import { posix } from 'node:path';
import { readText } from '@flint/files/read-text';
import { lineFinder } from '@flint/notes/markdown/spans';
import { type Excerpt, shows } from './page.ts';
import type { Warning } from './public-body.ts';
import { findRemnants, type Remnant } from './remnants.ts';

const MARKDOWN = /^\.(?:markdown|mdown|mkd|mdx|qmd|rmd|txt)$/i;
const OTHER_TEXT = /^\.(?:base|excalidraw|svg|html?|csv|tsv|json|ya?ml)$/i;

/** An export's warnings, and the last check of each finished file for text that was meant to be hidden. */
export class Warnings {
  readonly all: Set<string> = new Set();
  /** How many remnants of each kind the text now being put together is known to hold. */
  private readonly known = new Map<string, number>();

  add(place: string, { line, text }: Warning): void {
    this.all.add(`${place}${line === undefined ? '' : `, line ${line}`}: ${text}.`);
  }

  /** Tells what is in doubt in a part of a note that goes into the text now being put together. */
  checkExcerpt(excerpt: Excerpt): void {
    const { page } = excerpt;
    for (const warning of page.warnings) this.add(page.name, warning);
    if (excerpt.endsEarly) {
      const text = 'another reader may find a heading here, so the embedded section above it was ended';
      this.add(page.name, { line: page.lineAt(excerpt.end), text });
    }
    for (const { offset, what } of page.remnants) {
      if (!shows(excerpt, { start: offset, end: offset + 1 })) continue;
      this.add(page.name, { line: page.lineAt(offset), text: `${what} is left in the export` });
      this.known.set(what, (this.known.get(what) ?? 0) + 1);
    }
  }

  /** Checks the text that the excerpts became, since what was code in its own note may be none after merging. */
  checkOutput(place: string, text: string): void {
    const remnants = findRemnants(text);
    const lineAt = lineFinder(text);
    for (const what of new Set(remnants.map((remnant) => remnant.what))) {
      const same = remnants.filter((remnant) => remnant.what === what);
      if (same.length <= (this.known.get(what) ?? 0)) continue;
      for (const { offset } of same)
        this.add(place, { text: `${what} is left on line ${lineAt(offset)} of its export` });
    }
    this.known.clear();
  }

  /** Checks a file that is copied as it is. */
  checkCopy(path: string, file: string): void {
    const extension = posix.extname(path);
    const isMarkdown = MARKDOWN.test(extension);
    if (!isMarkdown && !OTHER_TEXT.test(extension)) return;
    const text = readText(file)?.text ?? '';
    const lineAt = lineFinder(text);
    for (const { offset, what } of isMarkdown ? findRemnants(text) : markedComments(text)) {
      this.add(path, { line: lineAt(offset), text: `${what} is left in the export, since this file is only copied` });
    }
  }
}

function markedComments(text: string): Remnant[] {
  return [...text.matchAll(/%%[\s\S]+?%%/g)].map(({ index }) => ({ offset: index, what: 'a %% comment' }));
}
