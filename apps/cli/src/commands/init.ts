import { FlintError } from '@flint/api';
import { type Command, Option, type OptionValues } from 'commander';
import { addCommand, addGroup, NO_SCRIPTS, PATH_FLAG } from '../declare.ts';
import { print } from '../output.ts';
import { perform } from '../perform.ts';

export function addCommands(program: Command): void {
  const examples = ['my-project', 'research --preset default --path ~/projects', '--here'];
  addGroup(program, 'init [name]', 'Make a new Flint, or adopt a folder of notes', ...examples)
    .option(PATH_FLAG, 'where to make it; with --here, the folder to adopt (default: the current folder)')
    .addOption(new Option('--preset <name>', 'blank (the default), default, or one of your own').conflicts('here'))
    .option('--here', 'adopt an existing folder, such as an Obsidian vault; nothing in it is moved or rewritten')
    .option(...NO_SCRIPTS)
    .action((name, options) => (options.here ? adopt : create)(name, options));

  addCommand(program, 'sync', 'Make this Flint match its flint.toml', '', '--dry-run')
    .option('--dry-run', 'print what would be done, and do nothing')
    .option(...NO_SCRIPTS)
    .action(sync);
}

async function create(name: string | undefined, { path, preset, scripts }: OptionValues): Promise<void> {
  if (name === undefined) {
    throw new FlintError('The new Flint needs a name.', 'Run `flint init <name>`, or `flint init --here`.');
  }
  const { root } = await perform('flints.create', { name, parent: path, preset });
  print(`Created ${root}`);
  await sync({ path: root, scripts });
}

async function adopt(name: string | undefined, { path }: OptionValues): Promise<void> {
  const { root, ignoredTemplateFolders } = await perform('flints.adopt', { folder: path, name });
  print(`${root} is now a Flint. No note was moved or changed.`);
  for (const folder of ignoredTemplateFolders) {
    print(`${folder}/ holds your templates, so it was added to [runtime] ignore in flint-hooks.toml.`);
  }
  print(
    'Next: add a hook to flint-hooks.toml, or choose one of `flint hooks recipes`. Then run `flint runtime start`.',
  );
}

async function sync({ path, dryRun, scripts }: OptionValues): Promise<void> {
  const { name, wasUpToDate } = await perform('flints.sync', { dryRun, scripts, path });
  if (wasUpToDate) print(`${name} is up to date.`);
  else print(dryRun ? 'This was a dry run: nothing was changed.' : `Synced ${name}.`);
}
