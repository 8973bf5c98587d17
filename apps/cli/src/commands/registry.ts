import type { Command } from 'commander';
import { paint, print, printJson, printTable } from '../output.ts';
import { MARKS, perform } from '../reporter.ts';
import { addCommand, addGroup, type FlintOptions, type ListingOptions } from './declare.ts';

const UNDER = 'only the Flints in or below this folder';

export function addRegistryCommands(program: Command): void {
  addCommand(program, 'list', 'List the Flints that this machine knows', ['flint list --tag active'], UNDER)
    .option('--tag <tag>', 'only the Flints with this tag')
    .option('--json', 'print JSON')
    .action(list);

  addCommand(program, 'register [paths...]', 'Add existing Flints to the registry', [
    'flint register',
    'flint register --scan ~/projects',
  ])
    .option('--scan', 'register every Flint in or below the paths')
    .action((paths, { scan, path }) => perform('flints.register', { paths, scan, from: path }));

  addCommand(program, 'unregister [name-or-path]', 'Take a Flint out of the registry; its files stay', [
    'flint unregister',
    'flint unregister /old/path',
  ]).action(async (flint, options) => {
    const { name, path } = await perform('flints.unregister', { flint, from: options.path });
    print(`Unregistered ${name}. Nothing in ${path} was touched.`);
  });

  const registry = addGroup(program, 'registry', 'Clean up and tag the list of Flints', [
    'flint registry validate',
    'flint registry tag . active',
  ]);

  addCommand(
    registry,
    'validate',
    'Drop entries that lead to no Flint, and refresh the rest',
    ['flint registry validate'],
    UNDER,
  )
    .option('--dry-run', 'report, and change nothing')
    .option('--json', 'print JSON')
    .action(validate);

  addCommand(registry, 'tag <name-or-path> <tags...>', 'Tag a Flint on this machine', [
    'flint registry tag "My Project" important',
  ]).action(retag('flints.tag'));

  addCommand(registry, 'untag <name-or-path> <tags...>', 'Take tags off a Flint on this machine', [
    'flint registry untag . important',
  ]).action(retag('flints.untag'));
}

async function list({ path, tag, json }: ListingOptions & { tag?: string }): Promise<void> {
  const flints = await perform('flints.list', { under: path, tag });
  if (json) return printJson(flints);
  if (flints.length === 0)
    return print('No Flints found. Make one with `flint init`, or add one with `flint register`.');
  const rows = flints.map(({ name, type, tags, path, status }) => {
    return [name, type, tags.join(', '), status === 'present' ? path : paint('red', `${path} (missing)`)];
  });
  printTable(['NAME', 'TYPE', 'TAGS', 'PATH'], rows);
}

async function validate({ path, dryRun, json }: ListingOptions & { dryRun?: boolean }): Promise<void> {
  const checks = await perform('flints.validate', { under: path, dryRun });
  if (json) return printJson(checks);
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
  return async (flint: string, given: string[], { path }: FlintOptions): Promise<void> => {
    const { name, tags } = await perform(operation, { flint, tags: given, from: path });
    print(`Tags of ${name}: ${tags.join(', ') || 'none'}`);
  };
}
