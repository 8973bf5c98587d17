import { posix } from 'node:path';
import type { Disk } from '@flint/files/disk';
import { messageOf } from '@flint/files/error';
import { decodeText } from '@flint/files/text';
import { joinPath } from '@flint/files/walk';
import { fold } from '@flint/notes/fields';
import { isTable, type JsonValue, type Table } from '@flint/notes/values';
import { entriesOf } from './note-files.ts';

const LIST_TYPES = ['multitext', 'tags', 'aliases'];

export interface TemplateSettings {
  /** From the vault's root. */
  folder?: string;
  dateFormat?: string;
  timeFormat?: string;
}

/** What a vault's .obsidian/ says. As in Obsidian, a file that cannot be read counts as empty. */
export class ObsidianSettings {
  constructor(
    private readonly disk: Disk,
    private readonly warn: (text: string) => void,
  ) {}

  /** The properties whose type is a list. */
  listKeys(): string[] {
    const { types } = this.read('types.json');
    if (!isTable(types)) return [];
    return Object.keys(types).filter((key) => LIST_TYPES.includes(String(types[key])));
  }

  templates(): TemplateSettings {
    const settings = this.read('templates.json');
    const text = (key: string): string | undefined => {
      const value = settings[key];
      return typeof value === 'string' ? value.trim() : undefined;
    };
    return { folder: folderOf(settings.folder), dateFormat: text('dateFormat'), timeFormat: text('timeFormat') };
  }

  /** Those of the Templates and Templater plugins, spelled as on the disk. Never the root, or a place outside it. */
  templateFolders(): string[] {
    const ofTemplater = folderOf(this.read('plugins/templater-obsidian/data.json').templates_folder);
    const inside = [this.templates().folder, ofTemplater].flatMap((folder) =>
      folder === undefined || /^(?:\.\.|[a-z]:)(?:\/|$)/i.test(folder) ? [] : folder,
    );
    return [...new Set(inside.map((folder) => this.spelledAsOnDisk(folder)))];
  }

  private spelledAsOnDisk(folder: string): string {
    return folder.split('/').reduce((parent, name) => {
      const names = entriesOf(this.disk, parent).map((entry) => entry.name);
      const found = names.includes(name) ? name : names.find((other) => fold(other) === fold(name));
      return joinPath(parent, found ?? name);
    }, '');
  }

  private read(name: string): Table {
    const path = `.obsidian/${name}`;
    const stats = this.disk.stat(path);
    if (!stats) return {};
    try {
      if (!stats.isFile()) throw new Error('it is not a regular file');
      const settings: JsonValue = JSON.parse(decodeText(this.disk.read(path)).text.trim() || '{}');
      if (isTable(settings)) return settings;
      throw new Error('it is not a JSON object');
    } catch (error) {
      this.warn(`${path} was passed over (${messageOf(error)}). Correct or delete it.`);
      return {};
    }
  }
}

/** A folder setting as a path from the root; undefined for the root itself, and when there is none. */
function folderOf(setting: unknown): string | undefined {
  if (typeof setting !== 'string' || setting.includes('\0')) return undefined;
  const folder = posix.normalize(setting.trim().replaceAll('\\', '/')).replace(/^\/|\/$/g, '');
  return folder === '' || folder === '.' ? undefined : folder;
}
