import { scriptsOf } from './scripts.ts';
import { isDev, type Member, nameOf, sourceOf, versionOf } from './survey.ts';
import { dependentsOf } from './uninstall.ts';

export interface Summary {
  key: string;
  name: string;
  version: string | null;
  source: string | null;
  commit: string | null;
  dev: boolean;
  folder: string | null;
  status: 'installed' | 'not-installed' | 'undeclared' | 'broken';
}

export interface Details extends Summary {
  shorthand: string | null;
  description: string | null;
  /** Sources, as its manifest has them. */
  dependencies: string[];
  /** Keys. */
  neededBy: string[];
  files: string[];
  folders: string[];
  repos: string[];
  scripts: string[];
  onInstall: string[];
  onSync: string[];
}

export function summaryOf(member: Member): Summary {
  const { key, declaration, manifest, problem, locked, folder } = member;
  return {
    key,
    name: nameOf(member),
    version: versionOf(member) ?? null,
    source: sourceOf(member) ?? null,
    commit: locked?.commit ?? null,
    dev: isDev(member),
    folder: folder ?? null,
    status: problem ? 'broken' : !declaration ? 'undeclared' : manifest ? 'installed' : 'not-installed',
  };
}

export function detailsOf(member: Member, members: Member[], root: string): Details {
  const { manifest, locked } = member;
  return {
    ...summaryOf(member),
    shorthand: manifest?.shorthand ?? null,
    description: manifest?.description || null,
    dependencies: manifest?.dependencies.map(({ source }) => source) ?? [],
    neededBy: dependentsOf(member, members, root).map(({ key }) => key),
    files: Object.keys(locked?.installed ?? {}),
    folders: manifest?.folders ?? [],
    repos: manifest?.repos.map(({ name }) => name) ?? [],
    scripts: scriptsOf(root, member).map(({ name }) => name),
    onInstall: manifest?.onInstall ?? [],
    onSync: manifest?.onSync ?? [],
  };
}
