import * as shards from '@flint/shards';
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
  return inSession(options, (session) => shards.install(session, sourcesIn(words), options.force ?? false));
}

export function update(names: string[], options: PackageOptions & { reinstall?: boolean }): Promise<void> {
  return inSession(options, (session) => shards.update(session, names, options.reinstall ?? false));
}

export function uninstall(names: string[], options: PackageOptions): Promise<void> {
  return inSession(options, (session) => shards.uninstall(session, names));
}

export function heal(name: string | undefined, options: PackageOptions & { dryRun?: boolean }): Promise<void> {
  return inSession(options, (session) => shards.heal(session, name, options.dryRun ?? false));
}

export function reinstall(name: string, options: Forceable): Promise<void> {
  return inSession(options, (session) => shards.reinstall(session, name, options.force ?? false));
}

export function create(name: string, options: PackageOptions & shards.ScaffoldOptions): Promise<void> {
  return inSession(options, (session) => shards.create(session, name, options));
}

export function dev(words: string[], options: PackageOptions): Promise<void> {
  return inSession(options, (session) => shards.develop(session, words.join(' ')));
}

export function gitinit(name: string, url: string, options: PackageOptions): Promise<void> {
  return inSession(options, (session) => shards.gitInit(session, name, url));
}

export function push(name: string, options: PackageOptions & { message?: string }): Promise<void> {
  return inSession(options, (session) => shards.push(session, name, options.message));
}

export function pull(name: string | undefined, options: PackageOptions): Promise<void> {
  return inSession(options, (session) => shards.pull(session, name));
}
