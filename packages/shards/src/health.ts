import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '@flint/files/error';
import { matchesHash } from '@flint/files/hash';
import { deadLinks } from './agents/dead-links.ts';
import { copyOf } from './agents/start.ts';
import { bytesAt } from './files/changes.ts';
import { isLockedAs, jobInPlace, refuseUnmetPin } from './install/job.ts';
import { needsRenaming } from './install/old-names.ts';
import { planJob } from './install/plan.ts';
import { isAtLeast } from './install/resolve.ts';
import { repoFolder } from './repos.ts';
import type { Session } from './session.ts';
import { isFetchable } from './source.ts';
import { findMember, isDev, isOnDiskOnly, type Member, nameOf, providerOf, versionOf } from './survey.ts';

export interface Problem {
  /** An error means that the package will not work as published. A warning may well be meant. */
  severity: 'error' | 'warning';
  message: string;
}

export interface Health {
  key: string;
  name: string;
  problems: Problem[];
}

/** The package's own files that are gone, or differ from the lock. */
export function damagedContents(
  root: string,
  { locked, applied }: Member,
): { path: string; state: 'missing' | 'outdated' | 'edited' }[] {
  return Object.entries(locked?.contents ?? {}).flatMap(([inner, wanted]) => {
    const path = `${locked?.folder}/${inner}`;
    const bytes = bytesAt(root, path);
    if (bytes && matchesHash(bytes, wanted)) return [];
    return [{ path, state: !bytes ? 'missing' : matchesHash(bytes, applied?.contents[inner]) ? 'outdated' : 'edited' }];
  });
}

/** Compares one package, or all, with flint.toml and the lock. Needs no network. */
export async function checkHealth(session: Session, name?: string): Promise<Health[]> {
  const members = await session.members();
  const chosen = name === undefined ? members : [findMember(session, members, name)];
  return chosen.map((member) => {
    const problems: Problem[] = [];
    try {
      for (const problem of problemsOf(session, member, members)) problems.push(problem);
    } catch (failure) {
      problems.push(error(messageOf(failure)));
    }
    return { key: member.key, name: nameOf(member), problems };
  });
}

const error = (message: string): Problem => ({ severity: 'error', message });
const warning = (message: string): Problem => ({ severity: 'warning', message });

function* problemsOf(session: Session, member: Member, members: Member[]): Generator<Problem> {
  const { root } = session;
  const { declaration, locked } = member;
  if (!declaration) return yield warning('It is not declared in flint.toml.');
  if (isOnDiskOnly(member)) {
    refuseUnmetPin(declaration, copyOf(session, member).manifest, root);
    return yield* linkProblems(session, member);
  }
  if (!isDev(member) && !isLockedAs(member, declaration, root)) {
    return yield error(`It is not installed from ${declaration.source}.`);
  }
  if (locked && !isDev(member) && !existsSync(join(root, locked.folder)))
    return yield error(`${locked.folder} is missing.`);
  for (const { path, state } of isDev(member) ? [] : damagedContents(root, member)) {
    yield state === 'edited' ? warning(`${path} was edited.`) : error(`${path} is ${state}.`);
  }

  if (needsRenaming(session, member))
    yield error('Its files still have the dev- prefix, so links between them lead nowhere.');

  const job = jobInPlace(session, member, declaration, { restore: 'anew' });
  yield* linkProblems(session, member);
  for (const { source, version } of job.pkg.manifest.dependencies) {
    const provider = providerOf(members, member, source, root);
    if (provider?.manifest && isAtLeast(versionOf(provider), version)) continue;
    const message = `It needs ${source}${version ? ` ${version} or later` : ''}, which is not installed.`;
    yield provider || isFetchable(source) ? error(message) : warning(message);
  }
  const plan = planJob(session, job);
  for (const change of plan.changes) {
    if (change.type === 'create-folder') yield error(`${change.path}/ is missing.`);
    if (change.type !== 'write') continue;
    const { path } = change;
    const wasInstalledOnce = locked?.installed[path]?.mode === 'once';
    if (!existsSync(join(root, path))) yield (wasInstalledOnce ? warning : error)(`${path} is missing.`);
    else yield warning(`${path} ${change.backUp ? 'was edited' : 'is outdated'}, and is due to be replaced.`);
  }
  for (const { name } of plan.repos) {
    const path = repoFolder(name);
    yield error(`${path} is not ${existsSync(join(root, path)) ? 'at the locked commit' : 'cloned'}.`);
  }
}

/** Dead links are only warnings, since only the shard's author can mend them. */
function linkProblems(session: Session, member: Member): Problem[] {
  if (session.kind.noun !== 'shard') return [];
  const { manifest, files } = copyOf(session, member);
  return deadLinks(session.root, files, manifest.shorthand).map(({ file, target }) =>
    warning(`${file} links to ${target}, which leads nowhere.`),
  );
}
