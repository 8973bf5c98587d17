import { posix } from 'node:path';
import type { EventPayloads } from '../../public-types.ts';
import type { EventDeclaration } from '../declaration.ts';
import type { EventDraft } from '../event.ts';
import { about, blank, changedFields, type NoteVersion, onEdit, summaryOf } from '../version.ts';

export const FileCreated: EventDeclaration<'FileCreated'> = {
  description: 'a note is made',
  trigger: 'note',
  derive: (before, after) => (after && !before ? [summaryOf(after)] : []),
  sample: ({ note }) => summaryOf(note),
  rank: 2,
  ofState: { payloads: (note) => [summaryOf(note)] },
  endedBy: (_, later) => cameBack(later),
};

export const FileRenamed: EventDeclaration<'FileRenamed'> = {
  description: 'a note is moved or renamed',
  trigger: 'note',
  derive: (before, after) =>
    before && after && before.path !== after.path ? [about(after, { oldPath: before.path })] : [],
  detail: ({ oldPath, path }) => `${oldPath} to ${path}`,
  sample: ({ note }) => about(note, { oldPath: posix.join(posix.dirname(note.path), 'Untitled.md') }),
  ofState: { payloads: ({ path, frontmatter }) => [{ path, oldPath: path, frontmatter }] },
  endedBy: (_, { type }) => (type === 'FileRenamed' ? 'the note moved again' : undefined),
};

export const FileChanged: EventDeclaration<'FileChanged'> = {
  description: 'a note is saved',
  trigger: 'note',
  derive: onEdit((before, after) => [saveOf(before, after)]),
  sample: ({ note }) => ({ ...summaryOf(note), fields: [], bodyChanged: true }),
  rank: 1,
  ofState: { payloads: (note) => [saveOf(blank(note), note)] },
  endedBy: (_, { type }) => (type === 'FileChanged' ? 'the note changed again' : undefined),
  changedProperties: ({ fields, bodyChanged }) => (bodyChanged ? undefined : fields),
};

export const FileDeleted: EventDeclaration<'FileDeleted'> = {
  description: 'a note is deleted',
  trigger: 'note',
  derive: (before, after) => (before && !after ? [summaryOf(before)] : []),
  sample: ({ note }) => summaryOf(note),
  endedBy: (_, later) => cameBack(later),
  isNoteGone: true,
};

function saveOf(before: NoteVersion | undefined, after: NoteVersion): EventPayloads['FileChanged'] {
  const fields = changedFields(before?.frontmatter ?? {}, after.frontmatter);
  const bodyChanged =
    !before || (before.bodyHash && after.bodyHash ? before.bodyHash !== after.bodyHash : fields.length === 0);
  return { ...summaryOf(after), fields, bodyChanged, ...(after.error && { frontmatterError: after.error }) };
}

/** For a hook with `for`. A deletion does not end its wait, as the note may come back; the note's return does. */
function cameBack({ type, payload }: EventDraft): string | undefined {
  return type === 'FileCreated' && !payload.secondLook ? 'the note came back' : undefined;
}
