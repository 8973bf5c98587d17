// Homebrew and version managers keep each Node in a folder of its own, and delete it after an upgrade.

import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join } from 'node:path';
import { attempt } from '@flint/files/attempt';

interface Manager {
  /** Matches a path up to the end of one version's folder. */
  folder: RegExp;
  /** A link to the current version's folder. */
  link?: string;
  /** A folder of programs that run the current version. */
  shims?: string;
}

const MANAGERS: Record<string, Manager> = {
  homebrew: { folder: /^(.*)\/Cellar\/([^/]+)\/[^/]+/, link: '$1/opt/$2' },
  fnm: { folder: /^(.*)\/node-versions\/[^/]+\/installation/, link: '$1/aliases/default' },
  mise: { folder: /^(.*)\/installs\/node\/[^/]+/, link: '$1/installs/node/latest', shims: '$1/shims' },
  asdf: { folder: /^(.*)\/installs\/nodejs\/[^/]+/, shims: '$1/shims' },
  volta: { folder: /^(.*)\/tools\/image\/node\/[^/]+/, shims: '$1/bin' },
  nvm: { folder: /^(.*)\/versions\/node\/v[^/]+/ },
  nvmWindows: { folder: /^(.*)\/nvm\/v\d[^/]*/ },
  scoop: { folder: /^(.*\/apps\/nodejs[^/]*)\/[^/]+/, link: '$1/current' },
  snap: { folder: /^(\/snap\/node)\/\d+/, link: '$1/current' },
};

const SCRIPT_IN_PREFIX = 'node_modules/flint/dist/flint.cjs';

function managed(path: string): { linked?: string; shims?: string; versions: string; rest: string } | undefined {
  const slashed = path.replaceAll('\\', '/');
  for (const { folder, link, shims } of Object.values(MANAGERS)) {
    const version = folder.exec(slashed)?.[0];
    if (version === undefined) continue;
    const rest = slashed.slice(version.length);
    return {
      linked: link && join(version.replace(folder, link), rest),
      shims: shims && join(version.replace(folder, shims)),
      versions: dirname(version),
      rest,
    };
  }
  return undefined;
}

/** Whether the path disappears when its version of Node is removed. */
export function isVersioned(path: string): boolean {
  const found = managed(path);
  return found !== undefined && found.linked !== join(path);
}

/** The same file by a path that outlasts upgrades, if it has one. */
export function lastingPath(named: string): string {
  // Windows names a program by the link that it was started through, and fnm makes one for each terminal.
  const path = (named.includes('fnm_multishells') && realPath(named)) || named;
  const linked = managed(path)?.linked;
  return linked && realPath(linked) === (realPath(path) ?? path) ? linked : path;
}

/** Where the manager of this Node keeps the programs of whichever version is current. */
export function currentVersionFolders(node: string): string[] {
  const { linked, shims } = managed(node) ?? {};
  return [linked && dirname(linked), shims].filter((folder) => folder !== undefined);
}

/** This Node; once that is deleted, the one that took its place, or else one on PATH. */
export function findNode(node: string = process.execPath): string | undefined {
  if (existsSync(node)) return node;
  const { linked, shims } = managed(node) ?? {};
  const name = basename(node);
  // A shim is tried late, because it chooses a version by the current folder and may not pass signals on.
  const candidates = [linked, ...otherVersions(node), shims && join(shims, name), ...onPath(name)];
  return candidates.find((file) => file !== undefined && existsSync(file));
}

/** What to run Node as. If there is none, running it fails with the path that is gone. */
export function nodePath(): string {
  return findNode() ?? process.execPath;
}

/** Flint's `dist` folder; once that has gone with its Node, the one that is installed for `node`, or else on PATH. */
export function findDist(dist: string, node: string): string | undefined {
  // On Windows npm makes a batch file instead of a link, so the script is looked for beside it.
  const ofWindows = [join(dirname(node), SCRIPT_IN_PREFIX), ...onPath(SCRIPT_IN_PREFIX)];
  const scripts = [join(dist, 'flint.cjs'), join(dirname(node), 'flint'), ...onPath('flint'), ...ofWindows];
  const elsewhere = [managed(dist)?.linked, ...otherVersions(dist)].flatMap((each) =>
    each ? join(each, 'flint.cjs') : [],
  );
  const found = [...scripts, ...elsewhere].map(realPath).find((file) => file && basename(file) === 'flint.cjs');
  return found && dirname(found);
}

/** The same path in each installed version, the newest first. */
function otherVersions(path: string): string[] {
  const found = managed(path);
  if (!found) return [];
  const names = attempt(() => readdirSync(found.versions)) ?? [];
  return names
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => join(found.versions, name, found.rest));
}

function onPath(name: string): string[] {
  return (process.env.PATH ?? '').split(delimiter).flatMap((folder) => (isAbsolute(folder) ? join(folder, name) : []));
}

function realPath(path: string): string | undefined {
  return attempt(() => realpathSync(path));
}
