import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { isInside, whereItLeads } from '@flint/files/paths';
import { entriesOf } from '@flint/workspace/disk';
import { installedPath } from './file-names.ts';
import type { Kind } from './kinds.ts';
import { type InstallEntry, type Manifest, readManifest } from './manifest.ts';

export interface FileContent {
  bytes: Buffer;
  /** It is set only for an executable file. */
  mode?: number | undefined;
}

/** A file that a package puts outside its own folder. */
export interface Template extends Omit<InstallEntry, 'source'> {
  content: FileContent;
  /** Set for a shard's state note, which is the user's from the start. */
  isNeverOverwritten?: boolean;
}

/** A shard or mod, in memory. */
export interface Package {
  manifest: Manifest;
  /** One for each file that its `install` list puts in the Flint. */
  templates: Template[];
  /** All its files, by path; absent when it was read in the place where it already stands. */
  contents?: Map<string, FileContent>;
  commit?: string;
}

const LEFT_OUT = new Set(['.git', '.ds_store']);

/** Reads what is needed to place a package's `install` entries. `label` is how errors name the folder. */
export function readPackage(kind: Kind, folder: string, label: string): Package {
  inPackage(folder, kind.manifestFile, label);
  const manifest = readManifest(kind, folder, label);
  const listed = manifest.install.flatMap((entry) => templatesOf(kind, entry, folder, label));
  const types = typeEntries(manifest)
    .filter(({ source }) => existsSync(inPackage(folder, `install/${source}`, label)))
    .flatMap((entry) => templatesOf(kind, entry, folder, label))
    .filter(({ dest }, index, all) => ![...listed, ...all.slice(0, index)].some((other) => other.dest === dest));
  return { manifest, templates: [...listed, ...types] };
}

/** The notes that define a shard's types. */
function typeEntries({ name: shard, shorthand, types }: Manifest): InstallEntry[] {
  return types.map(({ name, source }) => {
    const parts = name.split('.').map((part) => part.trim());
    const standard = `type-${shorthand}-${parts.join('_').replace(/\s+/g, '_')}.md`.toLowerCase();
    return {
      source: source?.replace(/^install\//, '') ?? standard,
      dest: `Mesh/Metadata/Types/(Type) ${parts.join(' . ')} (${shard} Shard).md`,
      mode: 'once',
    };
  });
}

export function readWholePackage(kind: Kind, folder: string, label: string): Package {
  return { ...readPackage(kind, folder, label), contents: new Map(filesBelow(folder, '.', label)) };
}

export function hashesOf(contents: Package['contents']): Record<string, string> {
  return Object.fromEntries([...(contents ?? [])].map(([path, { bytes }]) => [path, hashOf(bytes)]));
}

function templatesOf(kind: Kind, { source, dest, mode }: InstallEntry, folder: string, label: string): Template[] {
  // A shard's files outside install/ have other names once it is installed, and both copies must give the same.
  const named = (path: string): string => (kind.noun === 'shard' ? installedPath(path) : path);
  const prefixed = kind.noun === 'shard' ? [posix.join(posix.dirname(source), `dev-${posix.basename(source)}`)] : [];
  const places = isAbsolute(source) ? [source] : [`install/${source}`, source, named(source), ...prefixed];
  const path = places.find((place) => existsSync(inPackage(folder, place, label)));
  if (path === undefined) {
    throw new FlintError(`${label} has no install/${source}.`, 'Add the file, or correct its entry in the manifest.');
  }
  const start = posix.normalize(path).replace(/\/$/, '');
  return filesBelow(folder, start, label).map(([file, content]) => {
    const below =
      file === start ? (dest.endsWith('/') ? basename(named(file)) : '') : posix.relative(start, named(file));
    return { content, mode, dest: below ? `${dest.replace(/\/$/, '')}/${below}` : dest };
  });
}

/** A symlink that stays inside the package is read as what it leads to. */
function filesBelow(folder: string, path: string, label: string, above: string[] = []): [string, FileContent][] {
  const real = inPackage(folder, path, label);
  const stats = statSync(real, { throwIfNoEntry: false });
  if (stats?.isFile()) return [[path, { bytes: readFileSync(real), mode: stats.mode & 0o100 ? 0o755 : undefined }]];
  if (!stats?.isDirectory() || above.includes(real)) return [];
  return entriesOf(real)
    .filter(({ name }) => !LEFT_OUT.has(name.toLowerCase()))
    .flatMap(({ name }) => filesBelow(folder, posix.join(path, name), label, [...above, real]));
}

function inPackage(folder: string, path: string, label: string): string {
  const real = whereItLeads(join(folder, path));
  const home = whereItLeads(folder);
  // A clone's .git may hold the credentials that fetched it.
  if (!isAbsolute(path) && isInside(home, real) && !isInside(join(home, '.git'), real)) return real;
  throw new FlintError(
    `${label} is refused: "${path}" leads outside the package.`,
    'Its author must keep every source and symlink inside the package.',
  );
}
