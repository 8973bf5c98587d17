import { FlintError } from '@flint/files';
import coerce from 'semver/functions/coerce.js';
import type { Dependency } from '../manifest.ts';
import type { Session } from '../session.ts';
import { isFetchable, likelyKey, sameSource } from '../source.ts';
import { isDev, type Member, nameOf, providerOf, versionOf } from '../survey.ts';
import type { Job } from './job.ts';
import { fetchJob, newJob } from './make-job.ts';

/** `least` may be written as a range such as ^1.2; its lower end counts. */
export function isAtLeast(version: string | undefined, least: string | undefined): boolean {
  const [have, want] = [version, least].map((text) => coerce(text, { includePrerelease: true }));
  return !want || (have?.compare(want) ?? -1) >= 0;
}

/** The job with one for every shard that it needs and the Flint lacks, those needed coming first. */
export async function withDependencies(
  session: Session,
  members: Member[],
  main: Job,
  mayUpdate: boolean,
): Promise<Job[]> {
  const { root, reporter } = session;
  const seen: Job[] = [];
  const ordered: Job[] = [];

  const planned = (source: string, member: Member | undefined): Job | undefined =>
    seen.find((job) => job.member.key === member?.key || sameSource(job.declaration.source, source, root)) ??
    seen.find((job) => job.member.key === likelyKey(source) && (job.declaration.dev || !isFetchable(source)));

  async function provide(needer: Job, { source, version }: Dependency): Promise<Job | Member | undefined> {
    let member = providerOf(members, needer.member, source, root);
    if (!member && !planned(source, member)) {
      if (!isFetchable(source)) return undefined;
      const job = await newJob(session, members, source, {});
      // A fork, or the same repository under another address, may be there already.
      if (!job.member.declaration)
        return planned(source, job.member) ?? visit({ ...job, neededBy: needer.pkg.manifest.name });
      member = job.member;
    }
    const already = planned(source, member);
    if (already || !member?.declaration || isDev(member)) return already ?? member;
    const latest = mayUpdate && member.locked !== undefined && !isAtLeast(versionOf(member), version);
    if (member.locked && member.manifest && !latest) return member;
    const job = await fetchJob(session, member, member.declaration, {
      latest,
      restore: member.manifest ? undefined : 'as-locked',
    });
    return visit({ ...job, neededBy: needer.pkg.manifest.name });
  }

  async function visit(job: Job): Promise<Job> {
    // Marked before its dependencies are looked at, which is what ends a cycle.
    seen.push(job);
    const { name, dependencies } = job.pkg.manifest;
    const absent = dependencies.filter(
      ({ source }) => !providerOf(members, job.member, source, root) && !planned(source, undefined),
    );
    session.fetcher.startAll(absent.filter(({ source }) => isFetchable(source)));
    job.requires = {};
    for (const dependency of dependencies) {
      const provider = await provide(job, dependency).catch((error: unknown) => {
        if (!(error instanceof FlintError)) throw error;
        throw new FlintError(`${name} needs ${dependency.source}. ${error.message}`, error.fix, { cause: error });
      });
      if (!provider) {
        reporter.say('warning', `${name} needs ${dependency.source}, which names no repository. Install it yourself.`);
        continue;
      }
      const member =
        'pkg' in provider ? { ...provider.member, manifest: provider.pkg.manifest, locked: undefined } : provider;
      checkVersion(name, member, dependency);
      job.requires[dependency.source] = member.key;
    }
    ordered.push(job);
    return job;
  }

  await visit(main);
  return ordered;
}

function checkVersion(needer: string, provider: Member, { version }: Dependency): void {
  if (isAtLeast(versionOf(provider), version)) return;
  throw new FlintError(
    `${needer} needs ${nameOf(provider)} ${version} or later, and there is only ${versionOf(provider)}.`,
    `If it is installed, run \`flint shard update ${provider.key}\`; else its source has no such version yet.`,
  );
}
