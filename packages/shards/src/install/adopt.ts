import { join, posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { diskAt } from '@flint/files/real-disk';
import { listFiles } from '@flint/vault/note-files';
import type { Transaction } from '../files/transaction.ts';
import { hashesOf, type Package, readWholePackage } from '../package.ts';
import type { Session } from '../session.ts';
import { parseSource, sameVersion } from '../source.ts';
import type { Declaration, Member } from '../survey.ts';
import { asInstalled } from './job.ts';
import { renameFiles } from './old-names.ts';
import { runJob } from './run.ts';

/** Whether a declared package stands in its folder without a record, as another tool leaves it, and is not pinned otherwise. */
export function isAdoptable({ locked, applied, manifest }: Member, { version }: Declaration): boolean {
  return !locked && !applied && manifest !== undefined && (!version || sameVersion(version, manifest.version));
}

/**
 * Records such a package at the version that it has. Its source says which files are as published; the others count as
 * edited. If the source cannot give that version, no file but the manifest is claimed, so none is ever deleted.
 * Returns false, with nothing done, if flint.toml names a ref or a folder that holds another version.
 */
export async function adopt(transaction: Transaction, member: Member, declaration: Declaration): Promise<boolean> {
  const { session } = transaction;
  const { root, kind, reporter } = session;
  const { folder, manifest } = member;
  if (!folder || !manifest) return false;
  const source = parseSource(declaration.source, root);
  const hasNoRef = source.type === 'git' && !source.ref;
  const { name, version } = manifest;
  const sources = [...(hasNoRef && !source.version ? [`${declaration.source}@${version}`] : []), declaration.source];
  const published = await firstWithVersion(session, sources, version);
  if (!published && !hasNoRef) return false;

  const pkg = published ?? readWholePackage(kind, join(root, folder), folder);
  const blank = { name, version, source: declaration.source, folder, requires: {}, installed: {}, folders: [] };
  const withRecordOf = (contents: Package['contents']): Member => ({
    ...member,
    applied: { ...blank, repos: [], contents: hashesOf(contents) },
  });
  if (kind.noun === 'shard') renameFiles(transaction, withRecordOf(pkg.contents));

  const own = asInstalled(kind, pkg);
  const claimed = new Map([...(own.contents ?? [])].filter(([path]) => published || path === kind.manifestFile));
  const namesInMesh = new Set(listFiles(diskAt(root), 'Mesh').map((path) => posix.basename(path)));
  const job = { member: withRecordOf(claimed), declaration, pkg: { ...own, contents: claimed }, folder };
  await runJob(transaction, { ...job, policy: { rerun: true, namesInMesh } });
  const note = `${name} ${version} could not be had from ${declaration.source}, so it is taken as it stands.`;
  if (!published) reporter.say('note', note);
  return true;
}

async function firstWithVersion(session: Session, sources: string[], version: string): Promise<Package | undefined> {
  for (const source of sources) {
    try {
      const pkg = await session.fetcher.get({ source });
      if (sameVersion(pkg.manifest.version, version)) return pkg;
    } catch (error) {
      if (!(error instanceof FlintError)) throw error;
    }
  }
  return undefined;
}
