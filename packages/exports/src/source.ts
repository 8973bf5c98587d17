import { join } from 'node:path';
import { errorCode, FlintError, isMissing } from '@flint/files/error';
import { diskAt } from '@flint/files/real-disk';
import { type DecodedText, encodingNotice } from '@flint/files/text';
import { type FolderEntry, isWithin } from '@flint/files/walk';
import { LinkResolver } from '@flint/notes/link-resolver';
import type { Link } from '@flint/notes/markdown/links';
import { findSection } from '@flint/notes/markdown/outline';
import { isNoteName } from '@flint/notes/names';
import { readNoteScope } from '@flint/vault/config-file';
import { readNoteFile } from '@flint/vault/note-files';
import { vaultOn } from '@flint/vault/vault';
import { readConfig } from '@flint/workspace/config';
import { type Canvas, parseCanvas } from './canvas.ts';
import { type Excerpt, type Page, pageOf, sectionOf, wholeOf } from './page.ts';
import type { Warning } from './public-body.ts';

/** A Flint as exports see it. Each note is read once, so one run sees one version of it. */
export class Source {
  readonly name: string;
  readonly notes: string[];
  /** Folders below the watched ones whose notes are missing from `notes`. */
  readonly unreadable: string[] = [];
  private readonly resolver: LinkResolver;
  private readonly pages = new Map<string, Page>();
  private readonly excerpts = new Map<string, Excerpt>();
  private readonly canvases = new Map<string, Canvas | undefined>();

  /** Throws when a watched folder cannot be listed, since its notes must not pass for deleted ones. */
  constructor(readonly root: string) {
    this.name = readConfig(root).name;
    const [disk, scope] = [diskAt(root), readNoteScope(root)];
    const list = (folder: string): FolderEntry[] => {
      try {
        return disk.list(folder);
      } catch (error) {
        if (scope.folders.includes(folder)) {
          const problem = isMissing(error) ? 'is missing' : `cannot be read (${errorCode(error)})`;
          throw new FlintError(
            `The watched folder ${join(root, folder)} ${problem}, so its notes cannot be exported.`,
            'Bring it back or check its permissions, or correct `watch` in flint-hooks.toml.',
          );
        }
        const mayHoldNotes = scope.hasNote(`${folder}/note.md`) && !folder.split('/').includes('lost+found');
        if (mayHoldNotes && !isMissing(error) && !this.unreadable.includes(folder)) this.unreadable.push(folder);
        throw error;
      }
    };
    const { notes, allFiles } = vaultOn({ ...disk, list }, scope);
    this.notes = notes;
    const attachments = allFiles().filter((path) => !/\.md$/i.test(path) && !isWithin('Exports', path));
    this.resolver = new LinkResolver([...notes, ...attachments]);
  }

  resolve(link: Link, page: Page): string | undefined {
    return this.resolver.resolve(link.target, page.path);
  }

  whole(path: string): Excerpt {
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
