import { FlintError } from '@flint/files/error';
import { setupState } from '@flint/shards/agents/setup';
import { checkHealth } from '@flint/shards/health';
import { versionsOf } from '@flint/shards/install/pin';
import { execInPackage, runPackageScript, scriptsOf } from '@flint/shards/scripts';
import { dependentsOf, findMember, isDev, type Member, nameOf, sourceOf, versionOf } from '@flint/shards/survey';
import * as z from 'zod/mini';
import { flag, maybeText } from '../workspace/shared.ts';
import { packageOperation } from './session.ts';

const name = z.string();

export const list = packageOperation({ declared: flag }, async (session, { declared }) =>
  (await session.members()).filter((member) => !declared || member.declaration).map(summaryOf),
);

export const info = packageOperation({ name }, async (session, { name }) => {
  const members = await session.members();
  const member = findMember(session, members, name);
  const { manifest, locked, problem } = member;
  if (problem) throw problem;
  return {
    ...summaryOf(member),
    shorthand: manifest?.shorthand ?? null,
    description: manifest?.description || null,
    dependencies: manifest?.dependencies.map(({ source }) => source) ?? [],
    neededBy: dependentsOf(member, members, session.root).map(({ key }) => key),
    files: Object.keys(locked?.installed ?? {}),
    folders: manifest?.folders ?? [],
    repos: manifest?.repos.map((repo) => repo.name) ?? [],
    scripts: scriptsOf(session.root, member).map((script) => script.name),
    onInstall: manifest?.onInstall ?? [],
    onSync: manifest?.onSync ?? [],
  };
});

export const check = packageOperation({ name: maybeText }, (session, { name }) => checkHealth(session, name));

/** Gives one status for a name, and a list of all without one. */
export const status = packageOperation({ name: maybeText }, async (session, { name }) => {
  const health = await checkHealth(session, name);
  const statusOf = async (member: Member, index: number) => ({
    ...summaryOf(member),
    pin: member.declaration?.version ?? null,
    setup: member.manifest?.setup ? await setupState(session.root, member.manifest) : null,
    problems: health[index]?.problems ?? [],
  });
  return name === undefined
    ? Promise.all((await session.members()).map(statusOf))
    : statusOf(await session.find(name), 0);
});

export const versions = packageOperation({ name }, async (session, { name }) => {
  const member = await session.find(name);
  const releases = await versionsOf(session, member);
  return releases.map((release) => ({ ...release, installed: release.commit === member.locked?.commit }));
});

export const scripts = packageOperation({ name }, async (session, { name }) =>
  scriptsOf(session.root, await session.find(name)),
);

/** The script inherits this process's terminal. The script "exec" runs `args` as a command in the package's folder. */
export const run = packageOperation(
  { name, script: z.string(), args: z.array(z.string()) },
  async (session, { name, script, args }) => {
    const member = await session.find(name);
    const { exitCode, summary } = await (script === 'exec'
      ? execInPackage(session, member, args[0] === '--' ? args.slice(1) : args)
      : runPackageScript(session, member, script, args));
    if (exitCode === null) throw new FlintError(`${script} ${summary}`, 'See to its cause, then run it again.');
    return { exitCode };
  },
);

function summaryOf(member: Member) {
  const { key, declaration, manifest, problem, locked, folder } = member;
  return {
    key,
    name: nameOf(member),
    version: versionOf(member) ?? null,
    source: sourceOf(member) ?? null,
    commit: locked?.commit ?? null,
    dev: isDev(member),
    folder: folder ?? null,
    status: problem ? 'broken' : !declaration ? 'undeclared' : manifest ? 'installed' : 'not-installed',
  } as const;
}
