import type { Result } from '@flint/api';
import type { Command } from 'commander';
import { addCommand, addGroup, JSON_FLAG, PATH_FLAG } from '../declare.ts';
import { MARKS, paint, print, printTable } from '../output.ts';
import { type CommonFlags, perform } from '../perform.ts';

const UNDER = 'only the Flints in or below this folder';

export function addCommands(program: Command): void {
  addGroup(program, 'list', 'List the Flints that this machine knows', '--tag active')
    .option(PATH_FLAG, UNDER)
    .option('--tag <tag>', 'only the Flints with this tag')
    .option(...JSON_FLAG)
    .action(({ path, ...flags }) => perform('flints.list', { under: path, ...flags }, printFlints));
  addCommand(program, 'register [paths...]', 'Add existing Flints to the registry', '', '--scan ~/projects')
    .option('--scan', 'register every Flint in or below the paths')
    .action((paths, { scan, path }) => perform('flints.register', { paths, scan, from: path }));
  const about = 'Take a Flint out of the registry; its files stay';
  addCommand(program, 'unregister [name-or-path]', about, '', '/old/path').action(async (flint, options) => {
    const { name, path } = await perform('flints.unregister', { flint, from: options.path });
    print(`Unregistered ${name}. Nothing in ${path} was touched.`);
  });

  const group = addGroup(program, 'registry', 'Clean up and tag the list of Flints', 'validate', 'tag . active');
  addGroup(group, 'validate', 'Drop entries that lead to no Flint, and refresh the rest', '')
    .option(PATH_FLAG, UNDER)
    .option('--dry-run', 'report, and change nothing')
    .option(...JSON_FLAG)
    .action(({ path, ...flags }) =>
      perform('flints.validate', { under: path, ...flags }, (checks) => printChecks(checks, flags.dryRun)),
    );
  addCommand(group, 'tag <name-or-path> <tags...>', 'Tag a Flint on this machine', '"My Project" important').action(
    retag('flints.tag'),
  );
  addCommand(group, 'untag <name-or-path> <tags...>', 'Take tags off a Flint on this machine', '. important').action(
    retag('flints.untag'),
  );
}

function printFlints(flints: Result<'flints.list'>): void {
  const rows = flints.map(({ name, type, tags, path, status }) => {
    return [name, type, tags.join(', '), status === 'present' ? path : paint('red', `${path} (missing)`)];
  });
  if (rows.length > 0) printTable(['NAME', 'TYPE', 'TAGS', 'PATH'], rows);
  else print('No Flints found. Make one with `flint init`, or add one with `flint register`.');
}

function printChecks(checks: Result<'flints.validate'>, dryRun: boolean): void {
  const was = dryRun ? 'would be' : 'was';
  for (const { name, path, status, problem } of checks) {
    const outcome = {
      valid: '',
      outdated: `: ${was} brought up to date`,
      duplicate: `: listed twice, ${was} removed`,
      missing: `: no Flint there, ${was} removed`,
      unreadable: `: kept, but ${problem}`,
    }[status];
    print(MARKS[status === 'valid' || status === 'outdated' ? 'done' : 'warning'], ` ${name} (${path})${outcome}`);
  }
  print(`${checks.length} checked.`);
}

function retag(operation: 'flints.tag' | 'flints.untag') {
  return async (flint: string, given: string[], { path }: CommonFlags): Promise<void> => {
    const { name, tags } = await perform(operation, { flint, tags: given, from: path });
    print(`Tags of ${name}: ${tags.join(', ') || 'none'}`);
  };
}
