import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { matchesHash } from '@flint/files/hash';
import { entryAt } from '@flint/files/move';
import { bytesAt, type FileChange, uneditedTest } from '../files/changes.ts';
import type { FilePlan } from '../install/plan.ts';
import type { Member } from '../survey.ts';
import { contentAt, type Original, type Originals, ownersOf } from './originals.ts';
import { backupsOf } from './recover.ts';

/**
 * Adds to a plan the return of what the package displaced at the paths that it gives up, in place of their removal.
 * Store the `remaining` originals last, so that after a crash the same is planned again.
 */
export function withGiveBack(
  root: string,
  originals: Originals,
  member: Member,
  { record, changes: planned }: FilePlan,
): { changes: FileChange[]; remaining: Originals } {
  const owners = [...ownersOf(member), record?.folder];
  const isOwn = ({ owner }: Original): boolean => owners.includes(owner);
  const isUnedited = uneditedTest(member);
  let { files } = originals;
  const placed = [member.locked, member.applied].flatMap((each) => Object.keys(each?.installed ?? {}));
  const given: FileChange[] = [];
  const settled = new Set<string>();

  for (const path of new Set([...placed, ...files.filter(isOwn).map((each) => each.path)])) {
    if (record?.installed[path]) continue;
    const stack = files.filter((each) => each.path === path);
    const own = stack.find(isOwn);
    const isOurs = (bytes: Buffer): boolean =>
      isUnedited(path, bytes) || (own !== undefined && matchesHash(bytes, own.replacedWith));
    const holdsOurs = ({ content }: Original): boolean =>
      'base64' in content && isOurs(Buffer.from(content.base64, 'base64'));
    const above = own ? stack[stack.indexOf(own) + 1] : stack.find(holdsOurs);
    files = files.filter((each) => each !== own);
    if (above && holdsOurs(above)) {
      // Another package has displaced this package's file since, so it takes over the duty to give back the original.
      files = files.flatMap((each) => (each !== above ? each : own ? { ...above, content: own.content } : []));
    } else if (above && own) given.push({ type: 'save', path, content: own.content });
    else if (own) {
      settled.add(path);
      given.push(...planReturn(root, own, isOurs));
    }
  }

  const rest = planned.filter(({ path }) => !settled.has(path));
  const hints = rest.flatMap(({ type, path }): FileChange[] => {
    const backup = type === 'remove' && placed.includes(path) && backupsOf(root, path)[0];
    return backup ? [{ type: 'keep', path: backup.place, reason: `it is an earlier ${path} of yours` }] : [];
  });
  const tracked = originals.tracked.filter((folder) => folder === record?.folder || !owners.includes(folder));
  return { changes: [...given, ...rest, ...hints], remaining: { tracked, files } };
}

function planReturn(root: string, { path, content }: Original, isOurs: (bytes: Buffer) => boolean): FileChange[] {
  const file = join(root, path);
  // The original may be back already, after a crash or a `git pull`. A pull may not bring its mode, so that is not compared.
  if (isDeepStrictEqual({ ...contentAt(file), mode: 0 }, { ...content, mode: 0 })) return [];
  const bytes = existsSync(file) && statSync(file).isFile() && bytesAt(root, path);
  if (!entryAt(file) || (bytes && isOurs(bytes))) {
    if ('link' in content) return [{ type: 'link', path, target: content.link }];
    return [
      { type: 'write', path, bytes: Buffer.from(content.base64, 'base64'), mode: content.mode, isOriginal: true },
    ];
  }
  return [
    { type: 'keep', path, reason: 'you have edited it' },
    { type: 'save', path, content },
  ];
}
