import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { errorCode, FlintError, isMissing } from '@flint/files/error';
import { withCount } from '@flint/files/progress';
import { readText } from '@flint/files/read-text';
import { diskAt } from '@flint/files/real-disk';
import { type DecodedText, encodingNotice } from '@flint/files/text';
import type { FolderEntry } from '@flint/files/walk';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import { CONFIG_FILE } from '@flint/hooks/config/parse';
import { parseNote } from '@flint/notes/frontmatter';
import { isConflictCopy } from '@flint/notes/names';
import { system } from '@flint/platform/system';
import { listFiles, readNoteFile } from '@flint/vault/note-files';
import { ObsidianSettings } from '@flint/vault/obsidian-settings';
import { ignoreLine, watchedAmong } from '@flint/vault/template-folders';
import type { DateCheck } from './date-faults.ts';
import type { Finding } from './finding.ts';

/** After so many notes the survey yields, so that the server can answer other requests. */
const NOTES_AT_ONCE = 200;

interface Survey {
  notes: number;
  folders: number;
  findings: Finding[];
}

/** Reads every note from the disk, and looks at what the runtime passes over without a word. */
export async function surveyNotes(root: string, scope: NoteScope, checkDates: DateCheck): Promise<Survey> {
  const survey: Survey = { notes: 0, folders: 0, findings: [] };
  for (const name of ['flint.toml', CONFIG_FILE]) survey.findings.push(...ofSettings(root, name));
  survey.findings.push(...watchedTemplates(root, scope));
  const disk = diskAt(root);
  // The walk passes over a folder that it cannot list, so this disk makes a finding of each such folder.
  const list = (folder: string): FolderEntry[] => {
    survey.folders++;
    try {
      return disk.list(folder);
    } catch (error) {
      survey.findings.push(isMissing(error) ? missingFolder(folder) : unreadable(folder || '.', error));
      return [];
    }
  };
  const copies: string[] = [];
  const options = { enters: (folder: string) => scope.hasFolder(folder), onCopy: (path: string) => copies.push(path) };
  const files = scope.folders.flatMap((folder) => listFiles({ ...disk, list }, folder, options));
  const notes = files.filter((path) => scope.hasNote(path));
  for (const path of withCount('Reading notes:', notes)) {
    survey.findings.push(...faultsOf(root, path, checkDates));
    if (++survey.notes % NOTES_AT_ONCE === 0) await setImmediate();
  }
  for (const path of copies)
    if (scope.hasNote(path) || isConflictCopy(basename(path))) survey.findings.push(conflictCopy(path));
  return survey;
}

function missingFolder(path: string): Finding {
  const fix = 'Mount its drive or make it, or correct [runtime] watch in flint-hooks.toml.';
  return { level: 'error', kind: 'missing-folder', message: `The watched folder ${path} is missing.`, fix, path };
}

function faultsOf(root: string, path: string, checkDates: DateCheck): Finding[] {
  try {
    const note = readNoteFile(diskAt(root), path);
    const { frontmatter, error, warnings } = parseNote(note.text);
    const [level, kind] = error ? (['error', 'frontmatter'] as const) : (['warning', 'unquoted-tag'] as const);
    const faults = (error ? [error] : warnings).map(({ line, message, fix }): Finding => {
      return { level, kind, message: `${path}, line ${line}: ${message}.`, fix, path, line };
    });
    return [...faults, ...checkDates(path, frontmatter), ...guessedEncoding(note, path)];
  } catch (error) {
    if (!(error instanceof FlintError)) return isMissing(error) ? [] : [unreadable(path, error)];
    return [{ level: 'error', kind: 'too-large', message: error.message, fix: error.fix, path }];
  }
}

function ofSettings(root: string, name: string): Finding[] {
  try {
    return guessedEncoding(readText(join(root, name)), name);
  } catch {
    // Whatever needs the file tells why it cannot be read.
    return [];
  }
}

function watchedTemplates(root: string, scope: NoteScope): Finding[] {
  // Settings that Obsidian cannot read either name no folder.
  const named = new ObsidianSettings(diskAt(root), () => {}).templateFolders();
  const folders = watchedAmong(named, scope).filter((folder) => existsSync(join(root, folder)));
  return folders.map((path) => ({
    level: 'warning',
    kind: 'template-folder',
    message: `${path}/ holds your templates and is watched, so hooks run for them as for notes.`,
    fix: `Under [runtime] in ${CONFIG_FILE}, set: ${ignoreLine(root, folders)}`,
    path,
  }));
}

function guessedEncoding(decoded: DecodedText | undefined, path: string): Finding[] {
  const message = decoded && encodingNotice(decoded, path);
  const fix = 'Open it in an editor that lets you choose its encoding, and save it as UTF-8.';
  return message ? [{ level: 'warning', kind: 'encoding', message, fix, path }] : [];
}

function unreadable(path: string, error: unknown): Finding {
  const known = system.explainCode?.(errorCode(error));
  const message = `${path} cannot be read (${errorCode(error) ?? error}). ${known?.message ?? ''}`.trim();
  const fix = known?.fix ?? 'Check its permissions and its drive.';
  return { level: 'error', kind: 'unreadable', message, fix, path };
}

function conflictCopy(path: string): Finding {
  const message = `${path} is a sync conflict copy, and is ignored.`;
  const fix =
    'Move what you want to keep into the original, then delete the copy. If it is a note of its own, rename it.';
  return { level: 'warning', kind: 'conflict-copy', message, fix, path };
}
