import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { hashOf, matchesHash } from '@flint/files/hash';
import { entryAt } from '@flint/files/move';
import { readConfig } from '@flint/workspace/config';
import { readIdentity } from '@flint/workspace/identity';
import { bytesAt, type FileChange, uneditedTest } from '../files/changes.ts';
import { planRemoval } from '../files/plan-removal.ts';
import { render, withIdOf } from '../files/render.ts';
import { type InstalledFile, type Locked, otherRecords } from '../lock-file.ts';
import type { Manifest } from '../manifest.ts';
import { hashesOf, type Template } from '../package.ts';
import { repoFolder, reposToClone, type WantedRepo } from '../repos.ts';
import type { Session } from '../session.ts';
import { checkJob } from './check.ts';
import type { Job } from './job.ts';

/** What becomes of one package's files. */
export interface FilePlan {
  changes: FileChange[];
  /** The paths at which the package replaces a file or symlink that is not its own. */
  displaced: string[];
  /** The package's new record in the lock. An uninstall has none. */
  record?: Locked;
}

export interface JobPlan extends Required<FilePlan> {
  /** The repos that are not cloned yet, or not as the lock has them. */
  repos: WantedRepo[];
  /** The onInstall commands that are due. */
  commands: string[];
  /** Whether this version is new to this machine. */
  isNewVersion: boolean;
  /** The destinations that are left out, because a shard must not write there. */
  skipped: string[];
}

/** Works out what a job would change. It reads the disk, and writes nothing. */
export function planJob(session: Session, job: Job): JobPlan {
  const { root } = session;
  const { member, declaration, pkg, folder, policy } = job;
  const { manifest, contents } = pkg;
  const { templates, folders, skipped } = checkJob(session, job);
  const placed = planTemplates(session, job, templates);
  // A package that is read where it stands is still the version in the lock.
  const kept = contents || declaration.dev ? undefined : member.locked;
  const record: Locked = {
    name: kept?.name ?? manifest.name,
    version: kept?.version ?? manifest.version,
    source: kept?.source ?? declaration.source,
    commit: kept?.commit ?? pkg.commit,
    dev: declaration.dev || undefined,
    folder,
    requires: job.requires ?? member.locked?.requires ?? {},
    contents: contents ? hashesOf(contents) : (kept?.contents ?? {}),
    installed: placed.installed,
    folders,
    repos: manifest.repos.map(({ name }) => name),
  };
  const isAbsent = (path: string): boolean => !existsSync(join(root, path));
  const { applied } = member;
  const isNewVersion = !applied || applied.folder !== folder || !isDeepStrictEqual(applied.contents, record.contents);
  return {
    changes: [
      ...planRemoval(root, member, [record, ...otherRecords(root, member.locked)]),
      ...planContents(root, job),
      ...folders.filter(isAbsent).map((path) => ({ type: 'create-folder' as const, path })),
      ...placed.changes,
    ],
    repos: reposToClone(root, job),
    commands: isNewVersion || policy.rerun ? manifest.onInstall : [],
    isNewVersion,
    skipped,
    displaced: placed.displaced,
    record,
  };
}

/** What a plan does, one step to a line, in the imperative. */
export function describePlan({ changes, repos, commands }: JobPlan): string[] {
  const describe = (change: FileChange): string | [] => {
    const { type, path } = change;
    if (type === 'write') return `${change.backUp ? 'back up and replace' : 'write'} ${path}`;
    if (type === 'keep') return `keep ${path}: ${change.reason}`;
    return type === 'remove' ? `remove ${path}` : type === 'create-folder' ? `create ${path}/` : [];
  };
  return [
    ...changes.flatMap(describe),
    ...repos.map(({ url, name }) => `clone ${url} into ${repoFolder(name)}`),
    ...commands.map((command) => `run onInstall (${command})`),
  ];
}

/** Puts a package's own files in its folder. An edit gives way only to a new version of that file, or to `reset`. */
function planContents(root: string, { member, folder, pkg, policy }: Job): FileChange[] {
  const isUnedited = uneditedTest(member);
  const before = member.applied ?? member.locked;
  return [...(pkg.contents ?? [])].flatMap(([inner, content]): FileChange[] => {
    const path = `${folder}/${inner}`;
    const current = bytesAt(root, path);
    if (current && matchesHash(current, hashOf(content.bytes))) return [];
    const backUp = current !== undefined && !isUnedited(path, current);
    const hasNothingNew = before?.folder === folder && before.contents[inner] === hashOf(content.bytes);
    return backUp && hasNothingNew && !policy.reset ? [] : [{ type: 'write', path, ...content, backUp }];
  });
}

/** Plans the files that a package puts outside its own folder. */
function planTemplates({ root, kind }: Session, { member, pkg, policy }: Job, templates: Template[]) {
  const variables = kind.noun === 'mod' ? modVariables(root, pkg.manifest) : undefined;
  const isUnedited = uneditedTest(member);
  const changes: FileChange[] = [];
  const installed: Record<string, InstalledFile> = {};
  const displaced: string[] = [];
  for (const entry of templates) {
    const { dest, mode } = entry;
    const last = (member.locked ?? member.applied)?.installed[dest];
    const current = bytesAt(root, dest);
    // Git brings the notes with a clone, but settings of other tools are often ignored.
    const isNewHere = !member.applied?.installed[dest] && !dest.startsWith('Mesh/');
    const isLink = entryAt(join(root, dest))?.isSymbolicLink() ?? false;
    const wasMoved = dest.startsWith('Mesh/') && policy.namesInMesh?.has(posix.basename(dest));
    const isWritten =
      current || isLink
        ? mode === 'force' || (policy.overwrite && !entry.isNeverOverwritten)
        : mode === 'force' || (!last && !wasMoved) || isNewHere || policy.restore;
    const isAnew = !current && mode === 'once' && policy.restore === 'anew';
    const { bytes: fresh, template, filled } = render(entry, variables, isAnew ? undefined : last);
    if (!isWritten) {
      installed[dest] = last ? { ...last, mode } : { mode, hash: null, template };
      continue;
    }
    const isOurs = current !== undefined && isUnedited(dest, current);
    // What a link leads to is another file, and is written only if it holds nothing but what we wrote.
    const replacesLink = isLink && !isOurs;
    if (replacesLink || (current && !isOurs && !member.applied?.installed[dest]?.hash)) displaced.push(dest);
    const bytes = current && !replacesLink ? withIdOf(current, fresh, dest) : fresh;
    installed[dest] = { mode, hash: hashOf(bytes), template, filled };
    if (current && matchesHash(current, hashOf(bytes)) && !replacesLink) continue;
    const backUp = replacesLink || (current !== undefined && !isOurs);
    changes.push({ type: 'write', path: dest, bytes, mode: entry.content.mode, backUp, replacesLink });
  }
  return { changes, installed, displaced };
}

function modVariables(root: string, manifest: Manifest): Record<string, string> {
  return {
    'flint.name': readConfig(root).name,
    'flint.created': readIdentity(root)?.created ?? '',
    'mod.name': manifest.name,
    'mod.shorthand': manifest.shorthand ?? '',
  };
}
