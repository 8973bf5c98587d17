import { FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { execInPackage, runPackageScript, scriptsOf } from '@flint/shards/scripts';
import { findMember, membersNamed } from '@flint/shards/survey';
import type { PackageOptions } from '../../commands/packages.ts';
import { inSession } from './session.ts';
import { info } from './view.ts';

/** `flint shard <name> …`, where the first word is none of the `commands`. */
export function run(
  name: string,
  script: string | undefined,
  args: string[],
  options: PackageOptions,
  commands: string[],
): Promise<void> {
  return inSession(options, async (session) => {
    const { root, kind } = session;
    const members = await session.members();
    if (membersNamed(members, name, root).length === 0) {
      const hint =
        didYouMean(name, [...commands, ...members.map(({ key }) => key)]) ||
        `\`flint ${kind.noun} --help\` lists the commands, and \`flint ${kind.noun} list\` what is installed.`;
      throw new FlintError(`"${name}" is neither a command nor an installed ${kind.noun}.`, hint);
    }
    const member = findMember(members, name, root, kind);
    const asksForInfo = script === 'info' && !scriptsOf(root, member).some((each) => each.name === script);
    if (script === undefined || asksForInfo) return info(name, { ...options, json: args.includes('--json') });

    const { exitCode, summary } = await (script === 'exec'
      ? execInPackage(session, member, args[0] === '--' ? args.slice(1) : args)
      : runPackageScript(session, member, script, args));
    if (exitCode === null) throw new FlintError(`${script} ${summary}`, 'See to its cause, then run it again.');
    process.exitCode = exitCode;
  });
}
