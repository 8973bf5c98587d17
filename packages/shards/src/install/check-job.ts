import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { isInside } from '@flint/files/paths';
import { entriesOf } from '@flint/workspace/disk';
import { sameName } from '@flint/workspace/names';
import { inFlint, PathGuard } from '../files/guard.ts';
import type { Entry } from '../files/plan-entries.ts';
import { isSourceFolder, KINDS } from '../kinds.ts';
import { type Locked, readLock } from '../lock-file.ts';
import type { Session } from '../session.ts';
import { declaredDevFolders } from '../survey.ts';
import type { Job } from './job.ts';

/** What a job may put outside its own folder, with every path checked and in its plain form. */
export interface Placements {
  entries: Entry[];
  folders: string[];
  skipped: string[];
}

/** Throws if the job must not be carried out. `others` are the records of all other packages, of both kinds. */
export function checkJob({ root, kind }: Session, job: Job, others: Locked[]): Placements {
  const { manifest, templates } = job.pkg;
  const inDevelopment = [...devFolders(root), ...declaredDevFolders(root, kind)];
  const guard = new PathGuard(root, kind, manifest.name, [
    job.folder,
    ...inDevelopment,
    ...others.map(({ folder }) => folder),
  ]);
  if (job.pkg.contents) {
    if (/^\((?:Dev|System)\)/i.test(manifest.name)) throw guard.refusal(manifest.name, 'is a name that Flint reserves');
    inFlint(root, job.folder, `The folder of ${manifest.name},`);
    if (inDevelopment.some((folder) => sameName(folder, job.folder))) {
      throw new FlintError(
        `${job.folder} holds a dev ${kind.noun}, which is never overwritten.`,
        'Rename that folder and its path in flint.toml, or remove one of the two from flint.toml.',
      );
    }
  }
  refuseRivals(root, job, others, kind.noun);

  const all: Entry[] = [...templates, ...(manifest.state ? [stateEntry(manifest.name)] : [])];
  const entries: Entry[] = [];
  for (const entry of all) {
    const dest = guard.check(entry.dest);
    const clash = (other: Entry): boolean => isInside(other.dest, dest) || isInside(dest, other.dest);
    if (entry.isNeverOverwritten && entries.some(clash)) continue;
    if (entries.some(clash)) throw guard.refusal(dest, 'is the destination of two entries');
    // If two packages forced one file, each would overwrite the other's at every sync.
    const rival = entry.mode === 'force' && others.find(({ installed }) => installed[dest]?.mode === 'force');
    if (rival && !guard.skips(dest)) {
      throw new FlintError(`${manifest.name} and ${rival.name} both force ${dest}.`, `Uninstall ${rival.name} first.`);
    }
    entries.push({ ...entry, dest });
  }
  return {
    entries: entries.filter(({ dest }) => !guard.skips(dest)),
    skipped: entries.map(({ dest }) => dest).filter((dest) => guard.skips(dest)),
    folders: manifest.folders.map((folder) => guard.check(folder)),
  };
}

function refuseRivals(root: string, { folder, pkg: { manifest } }: Job, others: Locked[], noun: string): void {
  const rival = others.find((other) => sameName(other.folder, folder));
  if (rival) {
    throw new FlintError(
      `${folder} already belongs to the ${noun} from ${rival.source}.`,
      'Uninstall that one first, or remove one of the two from flint.toml.',
    );
  }
  for (const { name, url } of manifest.repos) {
    const owner = others.find(({ repos }) => repos.includes(name));
    if (!owner || (readLock(root).repos?.[name]?.url ?? url) === url) continue;
    throw new FlintError(
      `${manifest.name} and ${owner.name} each have a repo named ${name}.`,
      'Install only one of them.',
    );
  }
}

function devFolders(root: string): string[] {
  return Object.values(KINDS).flatMap(({ folder }) =>
    entriesOf(join(root, folder)).flatMap(({ name }) => (isSourceFolder(name) ? [`${folder}/${name}`] : [])),
  );
}

function stateEntry(name: string): Entry {
  const text = `---\nid: {{uuid}}\ncreated: {{date}}\n---\n\n# ${name}\n\nWhat this shard needs to remember.\n`;
  const dest = `Mesh/Shards/(Shard) ${name}.md`;
  return { dest, mode: 'once', bytes: Buffer.from(text), isExecutable: false, isNeverOverwritten: true };
}
