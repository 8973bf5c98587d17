// The checkboxes and tags in a note's body. A note has them in the snapshot only while the configuration wants them.
import { decodeText } from '@flint/files/text';
import type { BodyParts } from '@flint/hooks/config/model';
import { type ParsedNote, parseNote } from '@flint/notes/frontmatter';
import { bodyTagsOf } from '@flint/notes/markdown/body-tags';
import { masked } from '@flint/notes/markdown/mask';
import { tasksOf } from '@flint/notes/tasks/tasks';
import type { FileContent, KnownFile } from '@flint/store/snapshot';
import type { Store } from '@flint/store/store';

const PARTS = ['tasks', 'bodyTags'] as const;
const CONFLICT = /^<{7} /m;
const CONFLICT_END = /^>{7} /m;

type Body = Pick<FileContent, keyof BodyParts>;

/** Reads the wanted parts. A part is left out when the note is too broken for the result to be trusted. */
export function readBody(text: string, { parts, body, error }: ParsedNote, wanted: BodyParts): Body {
  if (!wanted.tasks && !wanted.bodyTags) return {};
  // A merge conflict holds two versions of its lines.
  if (isInConflict(body)) return {};
  // Frontmatter that has lost its closing line reaches to the next `---` in the body, and may swallow tasks.
  const hidesTasks = (): boolean =>
    parts.kind !== 'closed' || tasksOf(text.slice(parts.yamlStart, parts.yamlEnd)).length > 0;
  return {
    ...(wanted.tasks && !(error && hidesTasks()) && { tasks: tasksOf(text) }),
    ...(wanted.bodyTags && !error && { bodyTags: bodyTagsOf(body) }),
  };
}

/** Conflict markers that are quoted in a code block are no conflict. */
function isInConflict(body: string): boolean {
  return CONFLICT.test(body) && CONFLICT_END.test(body) && CONFLICT.test(masked(body, /^MathBlock$/));
}

/** A part that could not be read stays as it last was. A new note had none. */
export function withLastGoodBody(file: KnownFile, before: Body | 'new' | undefined, wanted: BodyParts): KnownFile {
  const last: Body | undefined = before === 'new' ? { tasks: [], bodyTags: [] } : before;
  const kept = unread(file, wanted).filter((part) => last?.[part]);
  if (kept.length === 0) return file;
  return { ...file, content: { ...file.content, ...Object.fromEntries(kept.map((part) => [part, last?.[part]])) } };
}

/** Adds to an unchanged note the parts that the configuration has begun to want since the note was read. */
export function withWantedBody(file: KnownFile, bytes: Buffer, wanted: BodyParts): KnownFile {
  if (unread(file, wanted).length === 0) return file;
  const { text } = decodeText(bytes);
  return withLastGoodBody(file, readBody(text, parseNote(text), wanted), wanted);
}

/** Call before a scan of all notes, which then reads the newly wanted parts. Unwanted parts are dropped. */
export function adoptBodyParts(store: Store, { tasks, bodyTags }: BodyParts): void {
  const [stored, wanted] = [store.setting('bodyParts'), { tasks, bodyTags }];
  const switched = PARTS.filter((part) => wanted[part] !== (stored?.[part] ?? false));
  if (switched.length === 0) return;
  store.transaction(() => {
    for (const part of switched) {
      if (wanted[part]) store.snapshot.forgetStamps();
      else store.snapshot.forgetPart(part);
    }
    store.set('bodyParts', wanted);
  });
}

function unread({ kind, content }: KnownFile, wanted: BodyParts): (keyof BodyParts)[] {
  return kind === 'note' ? PARTS.filter((part) => wanted[part] && !content[part]) : [];
}
