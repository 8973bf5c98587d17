import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { type Link, spellTarget } from '@flint/notes/markdown/links';
import { findSection } from '@flint/notes/markdown/outline';
import { type Edit, lineEndOf, type Span, splice } from '@flint/notes/markdown/spans';
import { isCanvas, noteTitle } from '@flint/notes/names';
import { blockInPlaceOf, editsForQuoting, outdented, quoted } from './block-quote.ts';
import type { UnresolvedLink } from './bundle.ts';
import type { Canvas } from './canvas.ts';
import { drawingFile } from './drawing.ts';
import { MergedLabels } from './merged-labels.ts';
import { type Excerpt, holds, keyOf, linksIn, type Page, shows, wholeOf } from './page.ts';
import { embedsSection, isNote, type Source } from './source.ts';
import { Warnings } from './warnings.ts';

const MOST_NESTING = 32;
const MOST_EMBEDS_IN_A_FILE = 10_000;
/** Text counts again at each level that quotes it, so this bounds the work as well as the output. */
const MOST_EMBEDDED_CHARACTERS = 64_000_000;

/** Makes the text of an export's files, and keeps what there is to report. */
export class Renderer {
  readonly unresolved: Map<string, UnresolvedLink> = new Map();
  readonly warnings: Warnings = new Warnings();
  private embeddedCharacters = 0;
  private embedsInFile = 0;
  private labels: MergedLabels | undefined;

  /** `names` has the file name of each path that gets a file in the export. */
  constructor(
    private readonly source: Source,
    private readonly names: Map<string, string>,
  ) {}

  note(path: string): string {
    const { page } = this.source.whole(path);
    const text = this.page(page);
    if (page.drawing) return drawingFile(text, page.drawing);
    // A rule at the very top would open frontmatter.
    return text.startsWith('---') ? lineEndOf(text) + text : text;
  }

  /** `folder` opens each card's path, which starts at the root of the vault that shows the canvas. */
  canvas(path: string, { data, fields, warnings = [] }: Canvas, folder: string): string {
    for (const warning of warnings) this.warnings.add(path, warning);
    const changes = new Map<unknown, object>();
    for (const { item, key, page, embed } of fields) {
      const change = (values: object): unknown => changes.set(item, { ...changes.get(item), ...values });
      const target = embed && this.source.resolve(embed, page);
      const name = target && this.names.get(target);
      if (name) {
        change({ [key]: posix.join(folder, name) });
        continue;
      }
      const text = this.page(page);
      if (!embed) change({ [key]: text });
      // A card that shows one section must not bring the rest of its note.
      else if (text !== page.body) change({ type: 'text', text, file: undefined, subpath: undefined });
    }
    const checked = new Set(fields.map(({ key }) => key));
    const write = (key: string, value: unknown): unknown => {
      if (typeof value === 'string' && !checked.has(key)) this.warnings.checkOutput(`${path}, ${key}`, value);
      return changes.has(value) ? Object.assign({}, value, changes.get(value)) : value;
    };
    return `${JSON.stringify(data, write, '\t')}\n`;
  }

  private page(page: Page): string {
    this.embedsInFile = 0;
    this.labels = undefined;
    const text = this.render(wholeOf(page), []);
    this.warnings.checkOutput(page.name, text);
    return text;
  }

  /** `outer` holds the excerpts that embed this one, outermost first. */
  private render(excerpt: Excerpt, outer: Excerpt[]): string {
    const { body } = excerpt.page;
    this.warnings.checkExcerpt(excerpt);
    const [host] = outer;
    if (!host) return splice(body, this.linkEdits([excerpt], excerpt));
    this.labels ??= new MergedLabels(host);
    const renames = this.labels.claim(excerpt);
    const edits = [...this.linkEdits([...outer, excerpt], excerpt), ...editsForQuoting(excerpt)];
    // A link that now leads to its note's own file finds the label there as it was written.
    const moved = excerpt.page.links.filter(
      ({ target, targetSpan }) => target === '' && edits.some(({ start }) => start === targetSpan.start),
    );
    const isFree = ({ start, end }: Edit): boolean =>
      !edits.some((edit) => edit.start < end && start < edit.end) &&
      !moved.some((link) => start > link.targetSpan.start && end <= link.end);
    edits.push(...renames.filter(isFree));
    const textOf = (part: Span): string => {
      const inside = edits.filter((edit) => holds(part, edit));
      return outdented(splice(body, inside, part), body, part.start).trimEnd();
    };
    return [excerpt, ...excerpt.brought].map(textOf).join('\n\n');
  }

  /** `excerpt` is the last of `chain`. */
  private linkEdits(chain: Excerpt[], excerpt: Excerpt): Edit[] {
    const { page } = excerpt;
    const edits: Edit[] = [];
    for (const link of linksIn(excerpt)) {
      const path = this.source.resolve(link, page);
      if (path === undefined) {
        this.reportUnresolved(link, page);
        continue;
      }
      const isDrawing = this.source.embedsDrawing(link, path);
      const name = this.names.get(path);
      if (link.paragraph && isNote(path) && !isDrawing) {
        const embedded = this.source.excerpt(path, link.subpath);
        if (embedded) edits.push(blockInPlaceOf(link, this.embed(link, embedded, chain), page.body, edits.at(-1)));
        else this.reportUnresolved(link, page);
      } else if (
        link.target === '' &&
        !link.isEmbed &&
        (page === chain[0]?.page || (!name && staysInside(link, excerpt, chain)))
      ) {
        // This link within one note still leads where it did, so it needs no edit.
      } else if (name) edits.push(...pointAt(name, link, page, isNote(name) && !isDrawing));
      else if (link.target === '' && !link.isEmbed) {
        // Left as it is, it would lead into the note that embeds this one.
        edits.push(...pointAt(posix.basename(path), link, page, true));
      } else this.explainOmission(link, page, path);
    }
    return edits;
  }

  private explainOmission(link: Link, page: Page, path: string): void {
    const warn = (reason: string): void => {
      const text = `${page.body.slice(link.start, link.end)} is left as it is, since ${reason}`;
      this.warnings.add(page.name, { line: page.lineAt(link.start), text });
    };
    if (isCanvas(path) && !this.source.canvas(path)) warn(`${path} is not valid JSON and may hold comments. Repair it`);
    else if (this.source.embedsDrawing(link, path)) warn('a part of a drawing cannot be shared alone. Embed all of it');
    else if (embedsSection(link)) warn('no quote fits there. Move it to a paragraph');
  }

  private embed(link: Link, excerpt: Excerpt, chain: Excerpt[]): string[] {
    if (++this.embedsInFile > MOST_EMBEDS_IN_A_FILE)
      throw runaway(chain, 'multiply past the limit of 10,000 in a file');
    const isHeading = embedsSection(link) && !link.subpath.includes('#^');
    const title = shownName(noteTitle(excerpt.page.path), isHeading ? link.subpath : '');
    const key = keyOf(excerpt);
    if (chain.some((outer) => keyOf(outer) === key)) {
      return [`<!-- Circular embed: ${title.replace(/-(?=-)/g, '- ')} -->`];
    }
    if (chain.length > MOST_NESTING) throw runaway(chain, `are nested deeper than the limit of ${MOST_NESTING} levels`);
    const lines = quoted(title, this.render(excerpt, chain));
    for (const line of lines) this.embeddedCharacters += line.length + 1;
    if (this.embeddedCharacters > MOST_EMBEDDED_CHARACTERS) {
      throw runaway(chain, 'take the export past the limit of 64 million embedded characters');
    }
    return lines;
  }

  private reportUnresolved({ start, end }: Link, page: Page): void {
    const link = page.body.slice(start, end);
    this.unresolved.set(`${page.path}\0${link}`, { note: page.path, link });
  }
}

/** Whether a link within an embedded note still leads to its own heading or label, inside the quote. */
function staysInside(link: Link, excerpt: Excerpt, [host]: Excerpt[]): boolean {
  const heading = link.subpath.startsWith('#^') ? undefined : findSection(excerpt.page, link.subpath);
  if (heading) return holds(excerpt, heading) && !(host && findSection(host.page, link.subpath));
  const labels = excerpt.page.labels();
  const key = labels.find((label) => holds(link, label) && (label.kind === 'block' || label.kind === 'anchor'))?.key;
  const target = labels.find((label) => label.key === key && label.definition);
  return target !== undefined && shows(excerpt, target) && !(excerpt.marker && holds(excerpt.marker, target));
}

/** Makes a link lead to an exported file, and still read as it did. `isToNote` is false for a picture. */
function pointAt(fileName: string, link: Link, page: Page, isToNote: boolean): Edit[] {
  const target = link.syntax === 'wiki' && isNote(fileName) ? noteTitle(fileName) : fileName;
  const edits = [{ start: link.targetSpan.start, end: link.targetSpan.end, text: spellTarget(link, target) }];
  // A table's cell or a heading cannot hold a quote, so there a note's embed becomes a link.
  if (isToNote && page.body[link.start] === '!') edits.push({ start: link.start, end: link.start + 1, text: '' });
  if (link.syntax === 'wiki' && link.alias === undefined && (isToNote || !link.isEmbed)) {
    const text = `${link.inTable ? '\\|' : '|'}${shownName(link.target, link.subpath)}`;
    edits.push({ start: link.end - 2, end: link.end - 2, text });
  }
  return edits;
}

/** As Obsidian shows a link: "Note > Heading". */
function shownName(name: string, subpath: string): string {
  return [name, ...subpath.split('#').map((part) => part.trim())].filter(Boolean).join(' > ');
}

function runaway(chain: Excerpt[], problem: string): FlintError {
  const [first, ...rest] = chain.map(({ page }) => page.path);
  const way = rest.length === 0 ? '' : ` They lead through ${rest.slice(0, 3).join(', ')}.`;
  return new FlintError(`The embeds in ${first} ${problem}.${way}`, 'Turn some of them into links: drop the "!".');
}
