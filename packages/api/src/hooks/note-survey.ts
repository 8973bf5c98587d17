import { type Dirent, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { errorCode, FlintError, isMissing } from '@flint/files/error';
import { listFolder } from '@flint/files/list-folder';
import { withCount } from '@flint/files/progress';
import { readText } from '@flint/files/read-text';
import { diskAt } from '@flint/files/real-disk';
import { type DecodedText, encodingNotice } from '@flint/files/text';
import { joinPath, walk } from '@flint/files/walk';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import { CONFIG_FILE } from '@flint/hooks/config/parse';
import { parseNote } from '@flint/notes/frontmatter';
import { isConflictCopy } from '@flint/notes/names';
import { system } from '@flint/platform/system';
import { conflictCopiesIn, readNoteFile } from '@flint/vault/note-files';
import { ObsidianSettings } from '@flint/vault/obsidian-settings';
import { ignoreLine, watchedAmong } from '@flint/vault/template-folders';
import type { DateCheck } from './date-faults.ts';
import type { Finding } from './finding.ts';

/** The server answers other requests between these. */
const NOTES_AT_ONCE = 200;

export interface Survey {
  notes: number;
  folders: number;
  findings: Finding[];
}

/** Reads every note from the disk, and looks at what the runtime passes over without a word. */
export async function surveyNotes(root: string, scope: NoteScope, checkDates: DateCheck): Promise<Survey> {
  const survey: Survey = { notes: 0, folders: 0, findings: [] };
  for (const name of ['flint.toml', CONFIG_FILE]) survey.findings.push(...ofSettings(root, name));
  survey.findings.push(...watchedTemplates(root, scope));
  const list = (folder: string): Dirent[] => entriesOf(root, folder, survey.findings);
  const files: { path: string; isCopy: boolean }[] = [];
  for (const start of scope.folders) {
    for (const [folder, entries] of walk(start, list, (path) => scope.hasFolder(path))) {
      survey.folders++;
      const copies = conflictCopiesIn(entries);
      for (const entry of entries) {
        const path = joinPath(folder, entry.name);
        const isCopy = isConflictCopy(entry.name) || (copies.has(entry.name) && scope.hasNote(path));
        if (isCopy || (entry.isFile() && scope.hasNote(path))) files.push({ path, isCopy });
      }
    }
  }
  for (const { path, isCopy } of withCount('Reading notes:', files)) {
    survey.findings.push(...(isCopy ? [conflictCopy(path)] : faultsOf(root, path, checkDates)));
    if (!isCopy && ++survey.notes % NOTES_AT_ONCE === 0) await setImmediate();
  }
  return survey;
}

function entriesOf(root: string, folder: string, findings: Finding[]): Dirent[] {
  try {
    return listFolder(join(root, folder));
  } catch (error) {
    const missing: Finding = {
      level: 'error',
      kind: 'missing-folder',
      message: `The watched folder ${folder} is missing.`,
      fix: 'Mount its drive or make it, or correct [runtime] watch in flint-hooks.toml.',
      path: folder,
    };
    findings.push(isMissing(error) ? missing : unreadable(folder || '.', error));
    return [];
  }
}

function faultsOf(root: string, path: string, checkDates: DateCheck): Finding[] {
  try {
    const note = readNoteFile(diskAt(root), path);
    const { frontmatter, error, warnings } = parseNote(note.text);
    const faults = (error ? [error] : warnings).map(
      ({ line, message, fix }): Finding => ({
        level: error ? 'error' : 'warning',
        kind: error ? 'frontmatter' : 'unquoted-tag',
        message: `${path}, line ${line}: ${message}.`,
        fix,
        path,
        line,
      }),
    );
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
  return {
    level: 'error',
    kind: 'unreadable',
    message,
    fix: known?.fix ?? 'Check its permissions and its drive.',
    path,
  };
}

function conflictCopy(path: string): Finding {
  return {
    level: 'warning',
    kind: 'conflict-copy',
    message: `${path} is a sync conflict copy, and is ignored.`,
    fix: 'Move what you want to keep into the original, then delete the copy. If it is a note of its own, rename it.',
    path,
  };
}
