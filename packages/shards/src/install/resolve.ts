import { FlintError } from '@flint/files/error';
import coerce from 'semver/functions/coerce.js';
import type { Dependency } from '../manifest.ts';
import type { Session } from '../session.ts';
import { isFetchable, likelyKey, sameSource, siblingSource } from '../source.ts';
import { isDev, isOnDiskOnly, type Member, nameOf, providerOf, versionOf } from '../survey.ts';
import type { Job } from './job.ts';
import { fetchJob, newJob } from './make-job.ts';

/** `least` may be written as a range such as ^1.2; its lower end counts. */
export function isAtLeast(version: string | undefined, least: string | undefined): boolean {
  const [have, want] = [version, least].map((text) => coerce(text, { includePrerelease: true }));
  return !want || (have?.compare(want) ?? -1) >= 0;
}

/** Gives a job for every shard that `main` needs and the Flint lacks, followed by `main` itself. */
export async function withDependencies(
  session: Session,
  members: Member[],
  main: Job,
  mayUpdate: boolean,
): Promise<Job[]> {
  const resolution = new Resolution(session, members, mayUpdate);
  await resolution.visit(main);
  return resolution.ordered;
}

class Resolution {
  readonly ordered: Job[] = [];
  /** A job is here before its dependencies are looked at, which is what ends a cycle. */
  private readonly seen: Job[] = [];

  constructor(
    private readonly session: Session,
    private readonly members: Member[],
    /** Whether an installed shard that is too old may be updated. */
    private readonly mayUpdate: boolean,
  ) {}

  async visit(job: Job): Promise<Job> {
    this.seen.push(job);
    const { name, dependencies } = job.pkg.manifest;
    const isNew = ({ source }: Dependency): boolean =>
      isFetchable(source) && !this.known(job, source) && !this.planned(source);
    this.session.fetcher.startAll(dependencies.filter(isNew));
    job.requires = {};
    for (const dependency of dependencies) {
      const provider = await this.provide(job, dependency).catch((error: unknown) => {
        if (!(error instanceof FlintError)) throw error;
        throw new FlintError(`${name} needs ${dependency.source}. ${error.message}`, error.fix, { cause: error });
      });
      if (!provider) continue;
      const member =
        'pkg' in provider
          ? { key: provider.member.key, declaration: provider.declaration, manifest: provider.pkg.manifest }
          : provider;
      checkVersion(name, member, dependency);
      job.requires[dependency.source] = member.key;
    }
    this.ordered.push(job);
    return job;
  }

  /** What will meet the dependency: a job, or a shard that is there already. */
  private async provide(dependent: Job, { source, version }: Dependency): Promise<Job | Member | undefined> {
    const known = this.known(dependent, source);
    const fresh = known || this.planned(source) ? undefined : await this.fetchNew(dependent, source);
    // What was fetched may turn out to be here already, as a fork or under another address.
    const member = known ?? fresh?.member;
    const planned = this.planned(source, member);
    if (planned || !member) return planned;
    const neededBy = dependent.pkg.manifest.name;
    if (!member.declaration) return fresh ? this.visit({ ...fresh, neededBy }) : member;
    const latest = this.mayUpdate && member.locked !== undefined && !isAtLeast(versionOf(member), version);
    if (isDev(member) || isOnDiskOnly(member) || (member.locked && member.manifest && !latest)) return member;
    // This shard is on disk without a record, and sync adopts it in a step of its own.
    if (!member.locked && member.manifest && isAtLeast(versionOf(member), version)) return member;
    return this.visit({ ...(await fetchJob(this.session, member, member.declaration, { latest })), neededBy });
  }

  private async fetchNew(dependent: Job, source: string): Promise<Job | undefined> {
    if (isFetchable(source)) return newJob(this.session, this.members, source, {});
    const guess = siblingSource(dependent.declaration.source, source);
    return guess === undefined ? undefined : newJob(this.session, this.members, guess, {}).catch(() => undefined);
  }

  private known(dependent: Job, source: string): Member | undefined {
    return providerOf(this.members, dependent.member, source, this.session.root);
  }

  private planned(source: string, member?: Member): Job | undefined {
    const isIt = (job: Job): boolean =>
      job.member.key === member?.key || sameSource(job.declaration.source, source, this.session.root);
    const standsIn = (job: Job): boolean =>
      job.member.key === likelyKey(source) && (job.declaration.dev || !isFetchable(source));
    return this.seen.find(isIt) ?? this.seen.find(standsIn);
  }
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
