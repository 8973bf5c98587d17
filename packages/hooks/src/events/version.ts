import {
  allTagsOf,
  isTagsKey,
  ownValue,
  sameStatus,
  sameValue,
  statusOf,
  tagsMissingFrom,
  tagsOf,
} from '@flint/notes/fields';
import type { Task } from '@flint/notes/tasks/tasks';
import type { Frontmatter } from '@flint/notes/values';
import type { EventPayloads } from '../public-types.ts';

export interface SampleNote {
  path: string;
  /** The last good properties while the note's own are broken. */
  frontmatter: Frontmatter;
  /** Undefined if they were not read. They are then taken not to differ from the other version's. */
  tasks?: Task[];
  bodyTags?: string[];
}

/** A note, session or connection at one moment. */
export interface NoteVersion extends SampleNote {
  /** It differs exactly when the bytes do. */
  hash: string;
  /** The hash of the body alone. Without it, a change of no property is taken for a change of the body. */
  bodyHash?: string;
  /** Why the frontmatter is broken. */
  error?: string;
}

export type NoteSummary = EventPayloads['FileDeleted'];

/** Makes a `derive` for an event that needs new bytes in a file that exists. `before` is undefined for a new file. */
export function onEdit<Payload>(
  derive: (before: NoteVersion | undefined, after: NoteVersion) => Payload[],
): (before: NoteVersion | undefined, after: NoteVersion | undefined) => Payload[] {
  return (before, after) => (after && before?.hash !== after.hash ? derive(before, after) : []);
}

/** The version of a note that has no content yet. */
export function blank({ path }: SampleNote): NoteVersion {
  return { path, hash: 'blank', bodyHash: 'blank', frontmatter: {}, tasks: [], bodyTags: [] };
}

/** The payload of an event about this note, with the event's own keys. */
export function about<Keys extends object>({ path, frontmatter, bodyTags }: SampleNote, keys: Keys): SampleNote & Keys {
  return { path, ...keys, ...(bodyTags && { bodyTags }), frontmatter };
}

export function summaryOf(note: SampleNote): NoteSummary {
  return about(note, { tags: allTagsOf(note), status: statusOf(note.frontmatter) });
}

/** The properties whose values differ. Status and tags have their own rules for what counts as a change. */
export function changedFields(before: Frontmatter, after: Frontmatter): string[] {
  return [...new Set([...Object.keys(after), ...Object.keys(before)])].filter((field) => {
    if (sameValue(ownValue(before, field), ownValue(after, field))) return false;
    if (/^status$/i.test(field)) return !sameStatus(statusOf(before), statusOf(after));
    if (!isTagsKey(field)) return true;
    const [had, has] = [tagsOf(before), tagsOf(after)];
    return had.length !== has.length || tagsMissingFrom(had, has).length > 0;
  });
}
