import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { isInside, relativePath, resolveTypedPath, whereItLeads } from '@flint/files/paths';
import { withSlashes } from '@flint/files/slashes';
import { gitAddress, isRemoteAddress } from '@flint/workspace/git';
import { slugOf } from '@flint/workspace/names';
import type { Kind } from './kinds.ts';

export type Source =
  { type: 'git'; url: string; ref: string | undefined; version: string | undefined } | { type: 'path'; folder: string };

const ON_GITHUB = /^(?:github:)?(\w[\w.-]*\/[\w.-]+?)(?:\.git)?\/?$/;
const FORMS =
  'Use owner/repo, github:owner/repo or a git URL, each with an optional #ref or @version, or path:<folder>.';

export const VERSION: RegExp = /^v?\d+(?:\.\d+)*(?:[-+][\w.+-]+)?$/;

export function sameVersion(a: string, b: string): boolean {
  return a.replace(/^v/, '') === b.replace(/^v/, '');
}

/** The version that a source such as `owner/repo@1.2.0` is pinned to. A folder may have such a name of its own. */
export function versionIn(text: string, base: string): string | undefined {
  const version = /^(?!path:)[^#]+@([^@]+)$/.exec(text)?.[1];
  if (version === undefined || !VERSION.test(version)) return undefined;
  return (/^[.~]/.test(text) || isAbsolute(text)) && existsSync(resolveTypedPath(text, base)) ? undefined : version;
}

export function withoutVersion(text: string, base: string): string {
  return versionIn(text, base) === undefined ? text : text.slice(0, text.lastIndexOf('@'));
}

/** The source with a pin in it, if it is a repository and names no ref or version yet. */
export function withVersion(text: string, version: string, base: string): string {
  const source = sourceIn(text, base);
  const isUnpinned = source?.type === 'git' && !source.ref && !source.version;
  return isUnpinned && VERSION.test(version) ? `${text}@${version}` : text;
}

/** Reads a source as it is written in flint.toml or a manifest. Relative paths start at `base`. */
export function parseSource(text: string, base: string): Source {
  const source = sourceIn(text.trim(), base);
  if (source) return source;
  throw new FlintError(`"${text}" is not a source that can be fetched.`, FORMS);
}

/** False for `@org/name`, which names a package without saying where it is. */
export function isFetchable(text: string): boolean {
  return !text.startsWith('@');
}

/** Where `@org/name` is likely to be, if `org` also owns the repository of the shard that needs it. */
export function siblingSource(dependentSource: string, address: string): string | undefined {
  const [owner] =
    ON_GITHUB.exec(dependentSource.replace(/^https:\/\/github\.com\/|[#@].*/g, ''))?.[1]?.split('/') ?? [];
  const [, org, name] = /^@([\w-]+)\/([\w-]+)$/.exec(address) ?? [];
  const letters = (text = ''): string => text.toLowerCase().replaceAll('-', '');
  return org && letters(org) === letters(owner) ? `${owner}/shard-${name}` : undefined;
}

function sourceIn(text: string, base: string): Source | undefined {
  if (text.startsWith('path:')) {
    const path = text.slice('path:'.length).trim();
    return path ? { type: 'path', folder: resolveTypedPath(path.replace(/^(["'])(.*)\1$/, '$2'), base) } : undefined;
  }
  const [, address = '', ref] = /^([^#]*)(?:#(.*))?$/.exec(withoutVersion(text, base)) ?? [];
  const version = versionIn(text, base)?.replace(/^v/, '');
  if (address.startsWith('-') || (ref !== undefined && !/^[^\s-]\S*$/.test(ref))) return undefined;
  const repo = ON_GITHUB.exec(address)?.[1];
  if (repo) return { type: 'git', url: `https://github.com/${repo}.git`, ref, version };
  const isAddress =
    (isRemoteAddress(address) && !address.startsWith('github:')) || /^[.~]/.test(address) || isAbsolute(address);
  return isAddress ? { type: 'git', url: gitAddress(address, base), ref, version } : undefined;
}

/** The folder of a `path:` source that lies directly in Shards/ or Mods/. Such a package is a dev one, used in place. */
export function folderInPlace(root: string, kind: Kind, text: string): string | undefined {
  const source = text.startsWith('path:') ? sourceIn(text, root) : undefined;
  const isInPlace = source?.type === 'path' && dirname(source.folder) === join(root, kind.folder);
  return isInPlace ? relativePath(root, source.folder) : undefined;
}

/** A source from the command line, as flint.toml should hold it: a folder of the Flint relative, any other absolute. */
export function storedSource(typed: string, root: string): string {
  const fromHere = parseSource(typed, process.cwd());
  if (fromHere.type === 'git') {
    const isFolder = !isRemoteAddress(fromHere.url);
    const suffix = fromHere.ref ? `#${fromHere.ref}` : fromHere.version ? `@${fromHere.version}` : '';
    return isFolder ? fromHere.url + suffix : typed.trim();
  }
  const source = existsSync(fromHere.folder) ? fromHere : (parseSource(typed, root) as typeof fromHere);
  const folder = isInside(root, source.folder) ? source.folder : whereItLeads(source.folder);
  return `path:${isInside(root, folder) ? `./${relativePath(root, folder)}` : withSlashes(folder)}`;
}

/** Whether two spellings name one repository or folder. With `exactly`, their refs and pins must be equal too. */
export function sameSource(a: string, b: string, root: string, { exactly = false } = {}): boolean {
  const identity = (text: string): string => {
    const source = sourceIn(text.trim(), root);
    if (source?.type !== 'git') return source?.folder ?? text;
    const repo = source.url.replace(/(?:\.git)?\/*$/, '');
    const onGithub = /^(?:[a-z]+:\/\/)?(?:[^/@]+@)?github\.com[/:](.*)/i.exec(repo)?.[1]?.toLowerCase();
    return `${onGithub ?? repo}#${exactly ? `${source.ref ?? ''}@${source.version ?? ''}` : ''}`;
  };
  return identity(a) === identity(b);
}

/** The key that a source suggests before its manifest is known: "owner/shard-plan" gives "plan". */
export function likelyKey(text: string): string {
  return slugOf(basename(text.replace(/(?:\.git)?(?:#.*|(?<=.)@[^/:]*)?$/, '')).replace(/^(?:shard|flint-mod)-/, ''));
}
