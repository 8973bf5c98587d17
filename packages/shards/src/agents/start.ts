import { posix, resolve } from 'node:path';
import { FlintError } from '@flint/files/error';
import { diskAt } from '@flint/files/real-disk';
import { textOf } from '@flint/notes/fields';
import { LinkResolver } from '@flint/notes/link-resolver';
import { listFiles } from '@flint/vault/note-files';
import { sameName } from '@flint/workspace/names';
import { installedPath } from '../file-names.ts';
import { isSourceFolder } from '../kinds.ts';
import { type Manifest, readManifest } from '../manifest.ts';
import type { Session } from '../session.ts';
import { isDev, type Member, nameOf, notInstalled, packageFolders } from '../survey.ts';
import { type Scope, setupState } from './setup.ts';
import { ShardFiles } from './shard-files.ts';

export interface Prompt {
  /** Relative to the root. */
  path: string;
  description: string | null;
}

/** What an agent should load to use a shard. */
export interface Reading extends Record<'skills' | 'workflows' | 'templates' | 'knowledge', Prompt[]> {
  key: string;
  name: string;
  version: string;
  description: string | null;
  /** Null unless the setup is still to be done. */
  setup: { file: string; scopes: Scope[] } | null;
  init: Prompt | null;
  requiredReading: Prompt[];
  /** Entries of `required-reading` that lead to no file. */
  missing: string[];
}

/** The manifest and files of a package, or with `dev` those of its dev copy. */
export function copyOf(session: Session, member: Member, dev = false): { manifest: Manifest; files: ShardFiles } {
  const { root, kind } = session;
  if (member.problem) throw member.problem;
  const folder = dev && !isDev(member) ? devCopyOf(session, member) : member.manifest && member.folder;
  if (!folder) throw notInstalled(member);
  const files = new ShardFiles(root, folder, isDev(member) || isSourceFolder(folder));
  return { manifest: readManifest(kind, resolve(root, folder), folder), files };
}

function devCopyOf({ root, kind }: Session, member: Member): string {
  const found = packageFolders(root, kind).find(
    ({ folder, manifest }) => isSourceFolder(folder) && sameName(manifest?.name ?? '', nameOf(member)),
  );
  if (found) return found.folder;
  throw new FlintError(
    `${nameOf(member)} has no dev copy.`,
    `\`flint shard start ${member.key}\` reads the installed one, and \`flint shard dev ${member.key}\` makes a dev copy.`,
  );
}

export async function readingOf(
  session: Session,
  member: Member,
  { dev, headless }: { dev: boolean; headless: boolean },
): Promise<Reading> {
  const { manifest, files } = copyOf(session, member, dev);
  const { name, version, shorthand } = manifest;
  const init = files.topFile(headless ? 'hinit' : 'init', shorthand);
  if (headless && !init) {
    throw new FlintError(
      `${name} has no hinit-${shorthand ?? '<shorthand>'}.md, so it has no headless start.`,
      `Use \`flint shard start${dev ? '-dev' : ''} ${member.key}\`.`,
    );
  }
  const promptAt = (path: string): Prompt => {
    const description = /\.md$/i.test(path) ? textOf(files.read(path).frontmatter.description ?? '') : '';
    return { path: files.fileOf(path), description: description.replace(/\s+/g, ' ').trim() || null };
  };
  const isForThisMode = (path: string): boolean => {
    const { dir, base } = posix.parse(path);
    if (base.startsWith('hwkfl-')) return headless;
    return !(headless && base.startsWith('wkfl-') && files.resolve(`h${base}`, `${dir}/${base}`));
  };
  const section = (folder: string): Prompt[] =>
    [...files.paths.keys()]
      .filter((path) => path.startsWith(`${folder}/`) && isForThisMode(path))
      .sort()
      .map(promptAt);
  const required = (init ? files.requiredReading(init) : []).map((target) => {
    const own = files.resolveReading(target, init ?? '');
    const path = own ? undefined : readingOutside(session.root, target);
    return { target, prompt: own ? promptAt(own) : path && { path, description: null } };
  });
  const state = await setupState(session.root, manifest);
  const scopes = (['flint', 'local'] as const).filter((scope) => state[scope] === 'required');
  return {
    key: member.key,
    name,
    version,
    description: manifest.description || null,
    setup: scopes.length > 0 ? { file: setupFile(files, manifest), scopes } : null,
    init: init ? promptAt(init) : null,
    requiredReading: [
      ...new Map(required.flatMap(({ prompt }) => (prompt ? [[prompt.path, prompt] as const] : []))).values(),
    ],
    missing: required.flatMap(({ target, prompt }) => (prompt ? [] : target)),
    skills: section('skills'),
    workflows: section('workflows'),
    templates: section('templates'),
    knowledge: section('knowledge'),
  };
}

export function setupFile(files: ShardFiles, { shorthand }: Manifest): string {
  return files.fileOf(files.topFile('setup', shorthand) ?? `setup-${shorthand}.md`);
}

/** The note, or the file of another shard, that an entry of `required-reading` names. */
export function readingOutside(root: string, target: string): string | undefined {
  const resolver = new LinkResolver(['Shards', 'Mesh'].flatMap((folder) => listFiles(diskAt(root), folder)));
  return resolver.resolve(target, '') ?? resolver.resolve(installedPath(target), '');
}
