import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { interpret } from '@flint/engine/changes/content';
import { eventsOfChange } from '@flint/engine/changes/file-change';
import { WatchScope } from '@flint/engine/changes/watch-scope';
import { relativePath } from '@flint/files/paths';
import { diskAt } from '@flint/files/real-disk';
import type { RuntimeSettings } from '@flint/hooks/config/model';
import { NoteScope } from '@flint/hooks/config/note-scope';
import type { EventDraft } from '@flint/hooks/events/event';
import { editNote } from '@flint/notes/edit/edit-note';
import { withoutTags, withTags } from '@flint/notes/edit/properties';
import { isConflictCopy } from '@flint/notes/names';
import { withTick } from '@flint/notes/tasks/tasks';
import type { Frontmatter } from '@flint/notes/values';
import type { KnownFile } from '@flint/store/snapshot';
import { liesBesideOriginal, readNoteFile } from '@flint/vault/note-files';
import { ObsidianSettings } from '@flint/vault/obsidian-settings';
import * as z from 'zod/mini';
import { texts } from '../notes/inputs.ts';
import { changedProperties, withChanges } from '../notes/properties.ts';
import type { Context } from '../operation.ts';

const words = z.optional(texts);
/** `tick` and `untick` name a box by some words of its task. */
export const imaginedEdit = z.object({ ...changedProperties, tag: words, untag: words, tick: words, untick: words });

/** The events of saving a file with this edit, from the code that makes real ones. Nothing is written. */
export function imagineSave(
  { root, tell }: Context,
  settings: RuntimeSettings,
  path: string,
  { tag = [], untag = [], tick = [], untick = [], ...changes }: z.output<typeof imaginedEdit>,
): { drafts: EventDraft[]; notices: string[]; text?: string } {
  const scope = new WatchScope(settings);
  const isCopy = liesBesideOriginal(diskAt(root), path);
  const kind = isCopy ? undefined : scope.kindOf(path);
  if (!kind || isBehindSymlink(root, scope, path)) {
    const why = kind
      ? 'symlinks inside a watched folder are not followed.'
      : whyUnwatched(path, settings.watch, isCopy);
    return { drafts: [], notices: [`${path} is not watched, so saving it gives no event: ${why}`] };
  }
  const wanted = { ...settings, tasks: tick.length + untick.length > 0 };
  const seen = (hash: string, text: string): KnownFile => {
    return { path, kind, hash, stamp: '', inode: '', content: interpret(kind, Buffer.from(text), wanted).content };
  };
  const { text } = readNoteFile(diskAt(root), path);
  const before = seen('before', text);
  const { frontmatter, error, warnings = [] } = before.content;
  const ticked = (edited: string): string =>
    [...tick, ...untick].reduce((sofar, task, at) => withTick(sofar, task, at < tick.length, path), edited);
  const listKeys = new ObsidianSettings(diskAt(root), (text) => tell({ level: 'warn', text })).listKeys();
  // The note is written and read again, as a real edit is, so that values get the form that the runtime would see.
  const written = (edited: Frontmatter): string =>
    kind === 'session' ? JSON.stringify(edited) : editNote(text, { frontmatter: edited }, path);
  const saved = ticked(
    error ? text : written(withTags(withoutTags(withChanges(frontmatter, changes, listKeys), untag), tag)),
  );
  const after = seen('after', saved);
  const notices = (error ? [error] : warnings).map((issue) => `${path}, ${issue}`);
  if (wanted.tasks && !settings.tasks) notices.push('Checkboxes give no events until a TaskChanged hook is enabled.');
  if (error) notices.push('Until that is repaired, no change of a property is seen.');
  return { drafts: eventsOfChange({ before, after }), notices, text: saved };
}

function isBehindSymlink(root: string, scope: WatchScope, path: string): boolean {
  const [top, file] = [join(root, scope.watchedFolderOf(path)), join(root, path)];
  return realpathSync(file) !== join(realpathSync(top), relativePath(top, file));
}

function whyUnwatched(path: string, watch: string[], isCopy: boolean): string {
  if (isCopy || path.split('/').some(isConflictCopy)) return 'it is a conflict copy. Merge it into its note.';
  if (!new NoteScope({ watch: ['.'], ignore: [] }).hasNote(path)) {
    return 'only .md files count, and not hidden or temporary ones, nor those in node_modules.';
  }
  return new NoteScope({ watch, ignore: [] }).hasNote(path)
    ? 'it matches [runtime] ignore in flint-hooks.toml.'
    : `it is outside ${watch.join(', ')}. Add its folder to [runtime] watch in flint-hooks.toml.`;
}
