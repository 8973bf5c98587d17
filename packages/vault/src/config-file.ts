import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isMissing } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { listFolder } from '@flint/files/real-disk';
import { namingEncoding } from '@flint/files/toml-read';
import type { HooksConfig, OperationHook } from '@flint/hooks/config/model';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import { hooksFromFiles } from '@flint/hooks/config/operations';
import { CONFIG_FILE, parseConfig, parseNoteScope } from '@flint/hooks/config/parse';

/** A Flint's hooks: those of flint-hooks.toml, which may be missing, and the files in hooks/ that are named as one. */
export function loadConfig(root: string): HooksConfig {
  const config = namingEncoding(join(root, CONFIG_FILE), () => parseConfig(configText(root), hostname()));
  return { ...config, operationHooks: withFileHooks(root, config.operationHooks) };
}

/** These operation hooks, and then the files in hooks/ that are named as one and not among them. */
export function withFileHooks(root: string, configured: OperationHook[]): OperationHook[] {
  const isConfigured = (file: OperationHook): boolean =>
    configured.some(({ command }) => command.trim().replace(/^\.\//, '') === file.name);
  const files = hooksFromFiles(scriptNames(root), hostname());
  return [...configured, ...files.filter((file) => !isConfigured(file))];
}

export function readNoteScope(root: string): NoteScope {
  return namingEncoding(join(root, CONFIG_FILE), () => parseNoteScope(configText(root)));
}

export function configText(root: string): string {
  return readText(join(root, CONFIG_FILE))?.text ?? '';
}

/** The files in hooks/, sorted. */
export function scriptNames(root: string): string[] {
  // Most Flints have none, and an error is slow to make.
  if (!existsSync(join(root, 'hooks'))) return [];
  try {
    const entries = listFolder(join(root, 'hooks'));
    return entries.flatMap((entry) => (entry.isDirectory() ? [] : entry.name)).sort();
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}
