import { posix } from 'node:path';
import { TRASH } from '@flint/files/trash';
import type { OperationHook } from '@flint/hooks/config/model';
import type { OperationName } from '@flint/hooks/config/operations';
import { sampleChange } from '@flint/hooks/events/sample-values';
import type { OperationPayload } from '@flint/hooks/public-types';
import type { NoteContent } from '@flint/notes/edit/edit-note';
import { noteType } from '@flint/notes/names';

/** What the hook would be told if its operation were done to this note. */
export function sampleOperation(
  hook: OperationHook,
  { path, ...content }: NoteContent & { path: string },
): OperationPayload {
  const [when, type = '*', named = '*'] = hook.on.toLowerCase().split(':');
  const operation = (named !== '*' ? named : type === 'cli' ? 'launch' : 'update') as OperationName;
  const phase = when === 'post' ? 'post' : 'pre';
  const common = { phase, operation, ...((phase === 'post' || operation === 'exit') && { success: true }) } as const;
  if (type === 'cli') {
    const nothing = { path: null, oldPath: null, newPath: null, original: null, note: null };
    return { ...common, itemType: 'cli', arguments: ['note', 'list'], ...nothing };
  }
  const { dir, name } = posix.parse(path);
  const ends: Partial<Record<OperationName, [oldPath: string | null, newPath: string | null]>> = {
    create: [null, path],
    move: [path, posix.join(dir, `${name} (moved).md`)],
    duplicate: [path, posix.join(dir, `${name} (copy).md`)],
    archive: [path, `Mesh/Archive/${name}.md`],
    'soft-delete': [path, `${TRASH}/${path}`],
    delete: [path, null],
    restore: [`${TRASH}/${path}`, path],
  };
  const [oldPath, newPath] = ends[operation] ?? [path, path];
  const { frontmatter, body } = content;
  const [before, after] =
    operation === 'update' ? sampleChange(hook.matcher, frontmatter, Date.now()) : [frontmatter, frontmatter];
  return {
    ...common,
    itemType: type === '*' ? noteType(path) : type,
    arguments: ['note', { update: 'set', 'soft-delete': 'delete' }[operation as string] ?? operation, path],
    path: phase === 'post' ? (newPath ?? oldPath) : (oldPath ?? newPath),
    oldPath,
    newPath,
    original: oldPath === null ? null : { frontmatter: before, body },
    note: newPath === null ? null : { frontmatter: after, body },
  };
}
