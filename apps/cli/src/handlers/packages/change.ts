import { create as createPackage, develop } from '@flint/shards/dev/develop';
import { gitInit, pull as pullPackage, push as pushPackage } from '@flint/shards/dev/remote';
import type { ScaffoldOptions } from '@flint/shards/dev/scaffold';
import { install as installPackages } from '@flint/shards/install/install';
import { pin as pinPackage, unpin as unpinPackage } from '@flint/shards/install/pin';
import { heal as healPackage, reinstall as reinstallPackage } from '@flint/shards/install/repair';
import { update as updatePackages } from '@flint/shards/install/update';
import { uninstall as uninstallPackages } from '@flint/shards/uninstall';
import type { PackageOptions } from '../../commands/packages.ts';
import { inSession } from './session.ts';

type Forceable = PackageOptions & { force?: boolean };

/** A `path:` source takes all the words after it, so that a path with spaces needs no quotes. */
function sourcesIn(words: string[]): string[] {
  const sources: string[] = [];
  for (const word of words) {
    const continuesPath = sources.at(-1)?.startsWith('path:') && !word.startsWith('path:');
    sources.push(continuesPath ? `${sources.pop()} ${word}` : word);
  }
  return sources;
}

export function install(words: string[], options: Forceable): Promise<void> {
  return inSession(options, (session) => installPackages(session, sourcesIn(words), options.force ?? false));
}

export function update(names: string[], options: PackageOptions & { reinstall?: boolean }): Promise<void> {
  return inSession(options, (session) => updatePackages(session, names, options.reinstall ?? false));
}

export function uninstall(names: string[], options: PackageOptions): Promise<void> {
  return inSession(options, (session) => uninstallPackages(session, names));
}

export function heal(name: string | undefined, options: PackageOptions & { dryRun?: boolean }): Promise<void> {
  return inSession(options, (session) => healPackage(session, name, options.dryRun ?? false));
}

export function reinstall(name: string, options: Forceable): Promise<void> {
  return inSession(options, (session) => reinstallPackage(session, name, options.force ?? false));
}

export function create(name: string, options: PackageOptions & ScaffoldOptions): Promise<void> {
  return inSession(options, (session) => createPackage(session, name, options));
}

export function dev(words: string[], options: PackageOptions): Promise<void> {
  return inSession(options, (session) => develop(session, words.join(' ')));
}

export function gitinit(name: string, url: string, options: PackageOptions): Promise<void> {
  return inSession(options, (session) => gitInit(session, name, url));
}

export function push(name: string, options: PackageOptions & { message?: string }): Promise<void> {
  return inSession(options, (session) => pushPackage(session, name, options.message));
}

export function pull(name: string | undefined, options: PackageOptions): Promise<void> {
  return inSession(options, (session) => pullPackage(session, name));
}

export function pin(name: string, version: string, options: PackageOptions): Promise<void> {
  return inSession(options, (session) => pinPackage(session, name, version));
}

export function unpin(name: string, options: PackageOptions): Promise<void> {
  return inSession(options, (session) => unpinPackage(session, name));
}
