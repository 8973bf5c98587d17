// Obsidian's templates are files with a status and tags like any note, so hooks would run for them and edit them.

import { join } from 'node:path';
import { diskAt } from '@flint/files/real-disk';
import { editToml } from '@flint/files/toml-edit';
import { tomlEntry } from '@flint/files/toml-layout';
import { parseToml, type TomlTable } from '@flint/files/toml-parse';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import { CONFIG_FILE } from '@flint/hooks/config/parse';
import { configText, readNoteScope } from './config-file.ts';
import { ObsidianSettings } from './obsidian-settings.ts';

/** The template folders whose files count as notes. One that is a watched folder, or holds one, is meant to. */
export function watchedAmong(templateFolders: string[], scope: NoteScope): string[] {
  const holdsWatched = (folder: string): boolean => scope.folders.some((each) => `${each}/`.startsWith(`${folder}/`));
  const watched = templateFolders.filter((folder) => !holdsWatched(folder) && scope.hasNote(`${folder}/any.md`));
  return watched.filter((folder) => !watched.some((outer) => folder.startsWith(`${outer}/`)));
}

/** Adds the watched template folders to `[runtime] ignore`, and gives them. */
export async function ignoreTemplateFolders(root: string, warn: (text: string) => void): Promise<string[]> {
  const all = new ObsidianSettings(diskAt(root), warn).templateFolders();
  const folders = all.length === 0 ? [] : watchedAmong(all, readNoteScope(root));
  if (folders.length === 0) return [];
  await editToml(
    join(root, CONFIG_FILE),
    (data) => {
      (data.runtime as TomlTable).ignore = ignoring(data, folders);
    },
    { append: (data) => (data.runtime === undefined ? '[runtime]\n' : undefined) },
  );
  return folders;
}

/** The `ignore` line that leaves out these folders too. */
export function ignoreLine(root: string, folders: string[]): string {
  return tomlEntry('ignore', ignoring(parseToml(configText(root), CONFIG_FILE), folders));
}

/** For settings that `readNoteScope` has accepted. */
function ignoring(data: TomlTable, folders: string[]): string[] {
  const { ignore = [] } = (data.runtime ?? {}) as { ignore?: string | string[] };
  return [...[ignore].flat(), ...folders.map(globBelow)];
}

/** The slash ties it to the root; a bare name would match at any depth. */
function globBelow(folder: string): string {
  return `${folder.replace(/[*?[\]{}]/g, '\\$&').replace(/^!/, './!')}/**`;
}
