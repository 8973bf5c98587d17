import { FlintError } from '@flint/files/error';
import { gitIn } from '@flint/workspace/git';
import coerce from 'semver/functions/coerce.js';
import { type Source, sameVersion, VERSION } from './source.ts';

export interface Release {
  version: string;
  tag: string;
  commit: string;
}

/** The tags of a repository that are versions, newest first. */
export async function releasesAt(url: string, root: string, unattended = false): Promise<Release[]> {
  const git = gitIn(root, `Could not list the versions of ${url}`, { unattended });
  const listing = await git('ls-remote', '--tags', '--', url);
  // An annotated tag is listed twice, and its commit comes second.
  const commits = new Map(
    [...listing.matchAll(/^(\w+)\trefs\/tags\/([^^\s]+)/gm)].map(([, commit = '', tag = '']) => [tag, commit]),
  );
  const order = (version: string) => coerce(version, { includePrerelease: true });
  return [...commits]
    .filter(([tag]) => VERSION.test(tag))
    .map(([tag, commit]) => ({ version: tag.replace(/^v/, ''), tag, commit }))
    .sort((a, b) => order(b.version)?.compare(order(a.version) ?? '0.0.0') ?? 1);
}

/** What to check out for a source: its ref, or the commit of its version. */
export async function refOf(
  { url, ref, version }: Extract<Source, { type: 'git' }>,
  root: string,
  unattended = false,
): Promise<string | undefined> {
  if (version === undefined) return ref;
  const releases = await releasesAt(url, root, unattended);
  const found = releases.find((release) => sameVersion(release.version, version));
  if (found) return found.commit;
  const known = releases.slice(0, 10).map((release) => release.version);
  throw new FlintError(
    `${url} has no tag for version ${version}.`,
    known.length > 0
      ? `Pin one that it has: ${known.join(', ')}.`
      : 'It has no versions. Take the pin away, or use a #ref.',
  );
}
