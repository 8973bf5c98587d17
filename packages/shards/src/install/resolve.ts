import { FlintError } from '@flint/files/error';
import coerce from 'semver/functions/coerce.js';
import type { Dependency } from '../manifest.ts';
import type { Session } from '../session.ts';
import { isFetchable, likelyKey, sameSource, siblingSource } from '../source.ts';
import { isDev, isOnDiskOnly, type Member, nameOf, providerOf, versionOf } from '../survey.ts';
import { fetchJob, type Job, newJob } from './job.ts';

/** `least` may be written as a range such as ^1.2; its lower end counts. */
export function isAtLeast(version: string | undefined, least: string | undefined): boolean {
  const [have, want] = [version, least].map((text) => coerce(text, { includePrerelease: true }));
  return !want || (have?.compare(want) ?? -1) >= 0;
}

/** Gives a job for every shard that `main` needs and the Flint lacks, followed by `main` itself. */
export async function withDependencies(session: Session, members: Member[], main: Job): Promise<Job[]> {
  const { root } = session;
  const ordered: Job[] = [];
  // A job is put here before its dependencies are looked at, which is what ends a cycle.
  const seen: Job[] = [];

  const plannedFor = (source: string, member?: Member): Job | undefined =>
    seen.find((job) => job.member.key === member?.key || sameSource(job.declaration.source, source, root)) ??
    seen.find((job) => job.member.key === likelyKey(source) && (job.declaration.dev || !isFetchable(source)));
  const isNew = (job: Job, source: string): boolean =>
    !providerOf(members, job.member, source, root) && !plannedFor(source);

  async function visit(job: Job): Promise<Member> {
    seen.push(job);
    const { name, dependencies } = job.pkg.manifest;
    session.fetcher.startAll(dependencies.filter(({ source }) => isFetchable(source) && isNew(job, source)));
    job.requires = {};
    for (const dependency of dependencies) {
      const provider = await provide(job, dependency).catch((error: unknown) => {
        if (!(error instanceof FlintError)) throw error;
        throw new FlintError(`${name} needs ${dependency.source}. ${error.message}`, error.fix, { cause: error });
      });
      if (!provider) continue;
      checkVersion(name, provider, dependency);
      job.requires[dependency.source] = provider.key;
    }
    ordered.push(job);
    return memberAfter(job);
  }

  /** The shard that will meet the dependency, once the jobs have run. */
  async function provide(dependent: Job, { source, version }: Dependency): Promise<Member | undefined> {
    const fresh = isNew(dependent, source) ? await fetchNew(session, members, dependent, source) : undefined;
    // What was fetched may turn out to be here already, as a fork or under another address.
    const member = providerOf(members, dependent.member, source, root) ?? fresh?.member;
    const planned = plannedFor(source, member);
    if (planned || !member) return planned && memberAfter(planned);
    const neededBy = dependent.pkg.manifest.name;
    if (!member.declaration) return fresh ? visit({ ...fresh, neededBy }) : member;
    const isNewEnough = isAtLeast(versionOf(member), version);
    const latest = main.policy.updatesDependencies && member.locked !== undefined && !isNewEnough;
    if (isDev(member) || isOnDiskOnly(member) || (member.locked && member.manifest && !latest)) return member;
    // This shard is on disk without a record, and sync adopts it in a step of its own.
    if (!member.locked && member.manifest && isNewEnough) return member;
    return visit({ ...(await fetchJob(session, member, member.declaration, { latest })), neededBy });
  }

  await visit(main);
  return ordered;
}

function memberAfter({ member, declaration, pkg }: Job): Member {
  return { key: member.key, declaration, manifest: pkg.manifest };
}

async function fetchNew(session: Session, members: Member[], dependent: Job, source: string): Promise<Job | undefined> {
  if (isFetchable(source)) return newJob(session, members, source, {});
  const guess = siblingSource(dependent.declaration.source, source);
  return guess === undefined ? undefined : newJob(session, members, guess, {}).catch(() => undefined);
}

function checkVersion(dependent: string, provider: Member, { version }: Dependency): void {
  if (isAtLeast(versionOf(provider), version)) return;
  throw new FlintError(
    `${dependent} needs ${nameOf(provider)} ${version} or later, and there is only ${versionOf(provider)}.`,
    provider.declaration?.version
      ? `Run \`flint shard unpin ${provider.key}\`, then update it.`
      : `If it is installed, run \`flint shard update ${provider.key}\`; else its source has no such version yet.`,
  );
}
