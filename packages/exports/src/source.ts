import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { diskAt } from '@flint/files/real-disk';
import { type DecodedText, encodingNotice } from '@flint/files/text';
import { filesByName, type LinkResolver, lazyResolver } from '@flint/notes/link-resolver';
import type { Link } from '@flint/notes/markdown/links';
import { findSection } from '@flint/notes/markdown/outline';
import { isNoteName } from '@flint/notes/names';
import { readNoteFile } from '@flint/vault/note-files';
import { readConfig } from '@flint/workspace/config';
import { type Canvas, parseCanvas } from './canvas.ts';
import { listSource } from './listing.ts';
import { type Excerpt, type Page, pageOf, sectionOf, wholeOf } from './page.ts';
import type { Warning } from './public-body.ts';
import { type Stamp, Stamps, statsOf } from './stamps.ts';

/** Is told all that a piece of work learns from the Flint. */
interface Observer {
  read(path: string): void;
  lookedUp(from: string, target: string, found: string | undefined): void;
}

/** A Flint as exports see it. Each note is read once, so one run sees one version of it. */
export class Source {
  readonly name: string;
  readonly notes: string[];
  /** Folders below the watched ones whose notes are missing from `notes`. */
  readonly unreadable: string[];
  /** All that a link can lead to. */
  readonly paths: string[];
  private resolver: Pick<LinkResolver, 'resolve'> | undefined;
  private observer: Observer | undefined;
  private readonly stamps: Stamps;
  private readonly firstStamps = new Map<string, Stamp | undefined>();
  private readonly pages = new Map<string, Page>();
  private readonly excerpts = new Map<string, Excerpt>();
  private readonly canvases = new Map<string, Canvas | undefined>();

  constructor(readonly root: string) {
    this.name = readConfig(root).name;
    // A build has just made its lock there.
    this.stamps = new Stamps(join(root, 'Exports'));
    const { notes, attachments, unreadable } = listSource(root);
    this.unreadable = unreadable;
    this.notes = notes;
    this.paths = [...notes, ...attachments];
  }

  observed<Result>(work: () => Result, observer: Observer): Result {
    this.observer = observer;
    try {
      return work();
    } finally {
      this.observer = undefined;
    }
  }

  statsOf(path: string): Stats | undefined {
    return statsOf(`${this.root}/${path}`);
  }

  /** As it was when first asked for, since another export may have had the file read by then. */
  stampOf(path: string): Stamp | undefined {
    if (!this.firstStamps.has(path)) this.firstStamps.set(path, this.stamps.of(this.statsOf(path)));
    return this.firstStamps.get(path);
  }

  resolve(link: Link, page: Page): string | undefined {
    this.resolver ??= lazyResolver(filesByName(this.paths));
    const found = this.resolver.resolve(link.target, page.path);
    this.observer?.lookedUp(page.path, link.target, found);
    return found;
  }

  whole(path: string): Excerpt {
    this.observer?.read(path);
    let page = this.pages.get(path);
    if (!page) {
      const file = readNoteFile(diskAt(this.root), path);
      page = pageOf(path, file.text);
      page.warnings.push(...encodingWarning(file));
      this.pages.set(path, page);
    }
    return wholeOf(page);
  }

  /** Undefined when the note has no such heading or block. */
  excerpt(path: string, subpath: string): Excerpt | undefined {
    const whole = this.whole(path);
    if (!namesSection(subpath)) return whole;
    const section = findSection(whole.page, subpath);
    if (!section) return undefined;
    const key = `${path}\0${subpath}`;
    if (!this.excerpts.has(key)) this.excerpts.set(key, sectionOf(whole.page, section));
    return this.excerpts.get(key);
  }

  /** Whether an embed shows a drawing's picture or a part of it, as opposed to a section of the text on its back. */
  embedsDrawing(link: Link, path: string): boolean {
    const isPicture = link.isEmbed && (!namesSection(link.subpath) || link.subpath.startsWith('#^'));
    return isPicture && isNote(path) && this.whole(path).page.drawing !== undefined;
  }

  /** Undefined when it cannot be parsed. */
  canvas(path: string): Canvas | undefined {
    this.observer?.read(path);
    if (!this.canvases.has(path)) {
      const file = readNoteFile(diskAt(this.root), path);
      const canvas = parseCanvas(path, file.text);
      this.canvases.set(path, canvas && { ...canvas, warnings: encodingWarning(file) });
    }
    return this.canvases.get(path);
  }
}

export function isNote(path: string): boolean {
  return isNoteName(path.slice(path.lastIndexOf('/') + 1));
}

export function embedsSection(link: Link): boolean {
  return link.isEmbed && namesSection(link.subpath);
}

function namesSection(subpath: string): boolean {
  return /[^#\s]/.test(subpath);
}

function encodingWarning(file: DecodedText): Warning[] {
  const notice = encodingNotice(file, 'it');
  return notice ? [{ text: notice.replace(/\.$/, '') }] : [];
}
