import { FlintError } from '@flint/files/error';
import { setupState } from '@flint/shards/agents/setup';
import { detailsOf, summaryOf } from '@flint/shards/describe';
import { check as checkHealth } from '@flint/shards/health';
import { versionsOf } from '@flint/shards/install/pin';
import { scriptsOf } from '@flint/shards/scripts';
import { findMember } from '@flint/shards/survey';
import type { PackageOptions } from '../../commands/packages.ts';
import { paint, print, printJson, printTable } from '../../output.ts';
import { MARKS } from '../../reporter.ts';
import { inSession } from './session.ts';

export function list(options: PackageOptions & { sources?: boolean }): Promise<void> {
  const { noun, sources, json } = options;
  return inSession(options, async (session) => {
    const members = (await session.members()).filter((member) => !sources || member.declaration);
    const summaries = members.map(summaryOf);
    if (json) return printJson(summaries);
    if (summaries.length === 0) return print(`No ${noun}s. Add one with \`flint ${noun} install <source>\`.`);
    const rows = summaries.map(({ key, name, version, source, dev, status }) => {
      const remarks = [dev && '(dev)', status !== 'installed' && `(${status.replace('-', ' ')})`].filter(Boolean);
      return [
        ...(sources ? [key, source ?? ''] : [name, version ?? '-']),
        ...(remarks.length > 0 ? [remarks.join(' ')] : []),
      ];
    });
    printTable(sources ? ['KEY', 'SOURCE'] : ['NAME', 'VERSION'], rows);
  });
}

export function info(name: string, options: PackageOptions): Promise<void> {
  return inSession(options, async (session) => {
    const members = await session.members();
    const member = findMember(members, name, session.root, session.kind);
    if (member.problem) throw member.problem;
    const details = detailsOf(member, members, session.root);
    if (options.json) return printJson(details);
    for (const [key, value] of Object.entries(details)) {
      const lines = [value].flat().filter(Boolean).map(String);
      for (const [index, line] of lines.entries()) print(paint('dim', (index === 0 ? key : '').padEnd(14)), line);
    }
  });
}

export function scripts(name: string, options: PackageOptions): Promise<void> {
  return inSession(options, async (session) => {
    const all = scriptsOf(session.root, await session.find(name));
    if (options.json) return printJson(all);
    if (all.length === 0) return print(`${name} has no scripts.`);
    printTable(
      ['SCRIPT', 'FILE'],
      all.map((script) => [script.name, script.file]),
    );
  });
}

export function check(name: string | undefined, options: PackageOptions): Promise<void> {
  const { noun, json } = options;
  return inSession(options, async (session) => {
    const checked = await checkHealth(session, name);
    if (json) printJson(checked);
    else if (checked.length === 0) print(`There are no ${noun}s to check.`);
    for (const { name, problems } of json ? [] : checked) {
      print(MARKS[problems.length === 0 ? 'done' : 'warning'], ` ${name}`);
      for (const { severity, message } of problems) print('    ', paint('dim', `${severity}: `), message);
    }
    const broken = checked.filter(({ problems }) => problems.some(({ severity }) => severity === 'error'));
    if (broken.length === 0) return;
    throw new FlintError(`Not whole: ${broken.map((each) => each.name).join(', ')}.`, `Run \`flint ${noun} heal\`.`);
  });
}

export function status(name: string | undefined, options: PackageOptions): Promise<void> {
  return inSession(options, async (session) => {
    const members = name === undefined ? await session.members() : [await session.find(name)];
    const health = await checkHealth(session, name);
    const all = await Promise.all(
      members.map(async (member, index) => ({
        ...summaryOf(member),
        pin: member.declaration?.version ?? null,
        setup: member.manifest?.setup ? await setupState(session.root, member.manifest) : null,
        problems: health[index]?.problems ?? [],
      })),
    );
    if (options.json) return printJson(name === undefined ? all : all[0]);
    if (all.length === 0) print(`There are no ${options.noun}s.`);
    for (const each of all) {
      const remarks = [
        each.status.replace('-', ' '),
        each.dev && 'dev',
        each.pin && `pinned at ${each.pin}`,
        each.setup && (Object.values(each.setup).includes('required') ? 'setup required' : 'setup complete'),
      ];
      print(
        paint('bold', [each.name, each.version].filter(Boolean).join(' ')),
        `: ${remarks.filter(Boolean).join(', ')}`,
      );
      if (each.source) print('    ', paint('dim', 'source: '), each.source);
      for (const { severity, message } of each.problems) print('    ', paint('dim', `${severity}: `), message);
    }
  });
}

export function versions(name: string, options: PackageOptions): Promise<void> {
  return inSession(options, async (session) => {
    const member = await session.find(name);
    const all = (await versionsOf(session, member)).map((release) => ({
      ...release,
      installed: release.commit === member.locked?.commit,
    }));
    if (options.json) return printJson(all);
    if (all.length === 0) print(`The repository of ${name} has no tag that is a version.`);
    for (const { version, installed } of all) print(version, installed ? '  (installed)' : '');
  });
}
