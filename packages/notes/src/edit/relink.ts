import { posix } from 'node:path';
import { unescape as unescapeUrl } from 'node:querystring';
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { fold, mapText, sameValue } from '../fields.ts';
import { parseNote } from '../frontmatter.ts';
import { type FilesNamed, LinkResolver } from '../link-resolver.ts';
import { findLinks, type Link, spellTarget, wikiLink } from '../markdown/links.ts';
import { parseMarkdown } from '../markdown/parser.ts';
import { type Edit, splice } from '../markdown/spans.ts';
import { noteTitle } from '../names.ts';
import type { Frontmatter } from '../values.ts';
import { baseEdits, embeddedBaseEdits } from './bases.ts';
import { editNote } from './edit-note.ts';

/** Signs that a name may be written with escapes or over two lines, so that a search for its text would miss it. */
const ESCAPED_LINK =
  /\](?:\(|:)(?:[ \t]*[\r\n]+)?[^\n]*[%\\]|<[a-zA-Z][^<>]*[%&]|\[\[[^[\]]*?(?:''|\\(?!\|)|[\r\n])|\(\s*\\?["'][^\n]*(?:''|\\)/;
/** Where a file may be named: in a wiki-link, in a markdown link, and in quotes unless as a key. */
const NAMING = /\[\[([^[\]|#\\\r\n]+)|\]\(<?([^()<>#\r\n]+)|(?<=["'`])([^"'`#\\\r\n]+)(?=#|\\?["'`](?!:))/g;
const PLAIN_WIKI_LINK = /\[\[[^[\]\r\n]+\]\]/g;
/** This matches every string, wanted or not, so that a match never starts in the middle of one. */
const JSON_STRING = /("(?:file|text)"\s*:\s*)?("[^"\\]*(?:\\.[^"\\]*)*")/g;

/**
 * Keeps every link leading where it does now when one note moves: links to that note, its own relative links,
 * and links to a namesake that it would capture.
 */
export class Relinker {
  private readonly before: LinkResolver;
  private readonly after: LinkResolver;
  /** The old title and the new, folded. */
  private readonly titles: string[];

  /**
   * `filesNamed` knows the vault before the move, and gives no more files than `mostNamed` says. For an undo, a link that
   * Obsidian can still follow is left as it is, since it may be just as it was before the move that is undone.
   */
  constructor(
    filesNamed: FilesNamed,
    private readonly from: string,
    private readonly to: string,
    private readonly mostNamed: (name: string) => number = (name) => filesNamed(name).length,
    private readonly isUndo = false,
  ) {
    const arrived = filesNamed(posix.basename(from)).includes(from) ? [to] : [];
    this.before = new LinkResolver(filesNamed);
    this.after = new LinkResolver((name) => [...filesNamed(name).filter((path) => path !== from), ...arrived]);
    this.titles = [from, to].map((path) => fold(noteTitle(path)));
  }

  /** The text of the note that is now at `path`, for after the move. */
  relink(text: string, path: string): string {
    if (path !== this.from && !this.mayMention(text)) return text;
    const { frontmatter, body, parts } = parseNote(text);
    const tree = parseMarkdown(body);
    const inBases = embeddedBaseEdits(body, tree, this.inText(path));
    const newBody = splice(body, [...this.edits(findLinks(body, tree), path), ...inBases]);
    const spliced = this.inText(path)(text.slice(0, parts.bodyStart)) + newBody;
    const wanted = mapText(frontmatter, this.inText(path)) as Frontmatter;
    if (sameValue(parseNote(spliced).frontmatter, wanted)) return spliced;
    // The new name needs other quoting than the old.
    return editNote(text.slice(0, parts.bodyStart) + newBody, { frontmatter: wanted }, path);
  }

  /** Like `relink`, for a canvas. Only the cards' strings that hold a note's path or markdown are rewritten. */
  relinkCanvas(json: string, path: string): string {
    if (attempt(() => JSON.parse(json)) === undefined) return json;
    return json.replace(JSON_STRING, (written, key: string | undefined, quoted: string) => {
      if (key === undefined) return written;
      const value: string = JSON.parse(quoted);
      const isMoved = this.mayName(value) && this.before.resolve(`/${value}`, path) === this.from;
      const wanted = key.startsWith('"text"') ? this.relink(value, path) : isMoved ? this.to : value;
      return wanted === value ? written : key + JSON.stringify(wanted);
    });
  }

  /** Like `relink`, for a Base, whose formulas name notes. */
  relinkBase(yaml: string, path: string): string {
    return this.mayMention(yaml) ? splice(yaml, baseEdits(yaml, this.inText(path))) : yaml;
  }

  /**
   * Whether a text, code included, has a link, a quoted name or a file name that led to the note and no longer does.
   * The bare title does not count: it may be any word.
   */
  mentions(text: string, path: string): boolean {
    if (!this.mayMention(text)) return false;
    const names = [...text.matchAll(NAMING)].flatMap(([, wiki, url, quoted]) => {
      if (quoted !== undefined) return quoted.includes(noteTitle(this.from)) ? quoted : [];
      return wiki ?? unescapeUrl(url?.replace(/\s+["'].*/, '') ?? '');
    });
    // The new name may end in the old one.
    const rest = ` ${text.replaceAll(posix.basename(this.to), (name) => (sameTitle(this.from, this.to) ? name : ''))}`;
    const unquoted = [this.from, posix.basename(this.from)].filter((name) =>
      [' ', '\n', '\t', '='].some((gap) => rest.includes(gap + name)),
    );
    return [...names, ...unquoted]
      .map((name) => name.trim())
      .some(
        (name) =>
          this.mayName(name) &&
          this.before.resolve(name, path) === this.from &&
          this.after.resolve(name, this.moved(path)) !== this.to,
      );
  }

  /** A quick test that rules out nearly all notes, so that they need not be parsed. */
  private mayMention(text: string): boolean {
    const folded = fold(text);
    return ESCAPED_LINK.test(text) || this.titles.some((title) => folded.includes(title));
  }

  /** A quick test that rules out nearly all links, so that their files need not be looked up. */
  private mayName(target: string): boolean {
    return [target, `${target}.md`].some((name) => this.titles.includes(fold(noteTitle(name))));
  }

  /** Whether it may lead elsewhere from another folder. */
  private dependsOnPlace({ syntax, target }: Link): boolean {
    if (syntax === 'url' || /(?:^|\/)\.\.?\//.test(target)) return true;
    const name = target.slice(target.lastIndexOf('/') + 1);
    return this.mostNamed(name) + this.mostNamed(`${name}.md`) > 1;
  }

  /** For text that is not markdown, such as a property: its links count wherever they stand. */
  private inText(path: string): (text: string) => string {
    const withUrls = (line: string): string => {
      const links = line.includes('](') ? findLinks(line).filter(({ syntax }) => syntax === 'url') : [];
      return splice(line, this.edits(links, path));
    };
    return (text) => splice(text, this.edits(wikiLinksIn(text), path)).replace(/\[.*/g, withUrls);
  }

  private edits(links: Link[], path: string): Edit[] {
    return links.flatMap((link) => {
      const target = this.newTarget(link, path);
      return target === undefined ? [] : { ...link.targetSpan, text: spellTarget(link, target) };
    });
  }

  /** Undefined when the link can stay. Otherwise it keeps its style: a name, a whole path or a relative one. */
  private newTarget(link: Link, path: string): string | undefined {
    const { target, syntax } = link;
    const mayChange = this.mayName(target) || (path === this.from && this.dependsOnPlace(link));
    const file = target !== '' && mayChange ? this.before.resolve(target, path) : undefined;
    if (file === undefined || (path !== this.from && ![this.from, this.to].some((end) => sameTitle(end, file)))) {
      return undefined;
    }
    const [newFile, newPath] = [this.moved(file), this.moved(path)];
    const leadsThere = (name: string): boolean => this.after.resolve(name, newPath) === newFile;
    // Other programs read a markdown link as a relative path only, so one that was right for them must stay so.
    const isPortable = (from: string, to: string): boolean => fold(posix.join(from, '..', target)) === fold(to);
    const wasPortable = syntax === 'url' && isPortable(path, file);
    if (leadsThere(target) && (this.isUndo || !wasPortable || isPortable(newPath, newFile))) return undefined;

    const relative = posix.relative(`/${posix.dirname(newPath)}`, `/${newFile}`);
    const dotted = relative.startsWith('../') ? relative : `./${relative}`;
    const styles = /^\.\.?\//.test(target)
      ? [dotted]
      : wasPortable
        ? [relative, dotted]
        : [...(target.includes('/') ? [] : [posix.basename(newFile)]), newFile, `/${newFile}`];
    const spellings = styles.flatMap((name) => (/\.md$/i.test(target) ? name : [name.replace(/\.md$/i, ''), name]));
    const found = spellings.find((name) => leadsThere(name) && (syntax === 'url' || !/[#|]|\[\[|\]\]|\]$/.test(name)));
    if (found !== undefined) return found;
    throw new FlintError(
      `${path} links to this note, and a wiki-link cannot hold "${newFile}".`,
      'Choose a name without #, | and square brackets.',
    );
  }

  private moved(path: string): string {
    return path === this.from ? this.to : path;
  }
}

function wikiLinksIn(text: string): Link[] {
  return [...text.matchAll(PLAIN_WIKI_LINK)].map(({ index, 0: written }) =>
    wikiLink(text, { start: index, end: index + written.length }),
  );
}

function sameTitle(a: string, b: string): boolean {
  return fold(noteTitle(a)) === fold(noteTitle(b));
}
