import type { Command } from 'commander';
import { addCommand, addGroup } from './declare.ts';

const actions = () => import('../handlers/registry.ts');
const UNDER = 'only the Flints in or below this folder';

export function addRegistryCommands(program: Command): void {
  addCommand(program, 'list', 'List the Flints that this machine knows', ['flint list --tag active'], UNDER)
    .option('--tag <tag>', 'only the Flints with this tag')
    .option('--json', 'print JSON')
    .action(async (options) => (await actions()).list(options));

  addCommand(program, 'register [paths...]', 'Add existing Flints to the registry', [
    'flint register',
    'flint register --scan ~/projects',
  ])
    .option('--scan', 'register every Flint in or below the paths')
    .action(async (paths, options) => (await actions()).register(paths, options));

  addCommand(program, 'unregister [name-or-path]', 'Take a Flint out of the registry; its files stay', [
    'flint unregister',
    'flint unregister /old/path',
  ]).action(async (flint, options) => (await actions()).unregister(flint, options));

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
    .action(async (options) => (await actions()).validate(options));

  addCommand(registry, 'tag <name-or-path> <tags...>', 'Tag a Flint on this machine', [
    'flint registry tag "My Project" important',
  ]).action(async (flint, tags, options) => (await actions()).tag(flint, tags, options));

  addCommand(registry, 'untag <name-or-path> <tags...>', 'Take tags off a Flint on this machine', [
    'flint registry untag . important',
  ]).action(async (flint, tags, options) => (await actions()).untag(flint, tags, options));
}
