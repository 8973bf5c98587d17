import type { Input, OperationName } from '@flint/api';
import { type Command, Option, type OptionValues } from 'commander';
import { perform } from '../reporter.ts';
import { addCommand, addListing } from './declare.ts';

export const NO_SCRIPTS = ['--no-scripts', "do not run mods' onInstall and onSync commands"] as const;

const views = () => import('../handlers/packages.ts');

const ABOUT = {
  shard: 'Install and write shards: prompt packages for agents',
  mod: 'Install and write mods: set-up for outside tools',
};

export function addPackageCommands(program: Command, noun: 'shard' | 'mod'): void {
  const flint = `flint ${noun}`;
  const group = addCommand(program, `${noun} [name] [script] [args...]`, ABOUT[noun], [
    `${flint} install owner/repo`,
    `${flint} tasks next-number --width 3    # runs scripts/next-number.* of the ${noun} "tasks"`,
    `${flint} tasks exec git status          # runs a command in its folder`,
  ])
    .usage(`[options] <command>\n       ${flint} [options] <name> <script> [args...]`)
    .passThroughOptions()
    .helpCommand(true)
    .action(async (name, script, args, options) => {
      if (name === undefined) group.help({ error: true });
      const commands = group.commands.map((command) => command.name());
      await (await views()).run(name, script, args, all(options), commands);
    });
  // --path may stand before the subcommand too.
  const all = (options: object) => ({ ...group.opts(), ...options, kind: noun });
  /** The flags of these commands have the names of the operation's inputs. */
  const change = <Name extends OperationName & `packages.${string}`>(
    name: Name,
    input: Partial<Input<Name>>,
    { path = group.opts().path, withDeps: _, ...flags }: OptionValues,
  ) => perform(name, { ...flags, ...input, kind: noun } as Input<Name>, { path });
  const addInstaller = (usage: string, description: string, examples: string[]): Command => {
    const command = addCommand(group, usage, description, examples);
    // A shard has no commands, but a script may pass the same flags for both kinds.
    return command.addOption(new Option(...NO_SCRIPTS).hideHelp(noun === 'shard'));
  };

  addInstaller('install <sources...>', `Install ${noun}s, and declare them in flint.toml`, [
    `${flint} install owner/repo#v1.2`,
    `${flint} install git@example.com:team/repo.git`,
    `${flint} install "path:../My Package"`,
  ])
    .option('-f, --force', 'replace files that exist, with a backup of those you edited')
    .addOption(new Option('--with-deps', 'install dependencies too, as is always done').hideHelp(noun === 'mod'))
    .action((sources, options) => change('packages.install', { sources: sourcesIn(sources) }, options));

  addListing(group, 'list', `List the ${noun}s`, [`${flint} list`, `${flint} list --sources`])
    .option('--sources', 'show what flint.toml declares')
    .action(async (options) => (await views()).list(all(options)));

  addListing(group, 'info <name>', `Describe a ${noun}`, [`${flint} info tasks`]).action(async (name, options) =>
    (await views()).info(name, all(options)),
  );

  addInstaller('update [names...]', `Move ${noun}s to the latest commit of their sources`, [`${flint} update`])
    .option('--reinstall', 'write their own files again even if nothing is new')
    .action((names, options) => change('packages.update', { names }, options));

  addCommand(group, 'uninstall <names...>', `Remove ${noun}s; files that you edited stay`, [
    `${flint} uninstall tasks`,
  ]).action((names, options) => change('packages.uninstall', { names }, options));

  addListing(group, 'check [name]', `Compare the ${noun}s with flint.toml and flint.lock`, [`${flint} check`]).action(
    async (name, options) => (await views()).check(name, all(options)),
  );

  addListing(group, 'status [name]', `Show the version, pin and health of ${noun}s, offline`, [
    `${flint} status tasks`,
  ]).action(async (name, options) => (await views()).status(name, all(options)));

  addListing(group, 'versions <name>', `List the versions that a ${noun}'s repository has as tags`, [
    `${flint} versions tasks`,
  ]).action(async (name, options) => (await views()).versions(name, all(options)));

  addInstaller('pin <name> <version>', `Move a ${noun} to a version, and keep it there`, [
    `${flint} pin tasks 1.2.0`,
  ]).action((name, version, options) => change('packages.pin', { name, version }, options));

  addCommand(group, 'unpin <name>', `Let \`update\` move a ${noun} again`, [`${flint} unpin tasks`]).action(
    (name, options) => change('packages.unpin', { name }, options),
  );

  if (noun === 'shard') addAgentCommands(group, all);

  addInstaller('heal [name]', 'Put back what is missing or damaged, at the locked version', [
    `${flint} heal tasks --dry-run`,
  ])
    .option('--dry-run', 'print what would be done, and do nothing')
    .action((name, options) => change('packages.heal', { name }, options));

  addInstaller('reinstall <name>', `Place the files of a ${noun}'s install list again`, [`${flint} reinstall tasks`])
    .option('-f, --force', 'replace files that exist, with a backup of those you edited')
    .action((name, options) => change('packages.reinstall', { name }, options));

  addListing(group, 'scripts <name>', `List the scripts of a ${noun}`, [`${flint} scripts tasks`]).action(
    async (name, options) => (await views()).scripts(name, all(options)),
  );

  const create = addCommand(group, 'create <name>', `Start a new ${noun} in this Flint`, [
    `${flint} create "Reading List" -s read -d "Tracks books"`,
  ])
    .option('-s, --shorthand <letters>', 'a short form of the name (default: its initials)')
    .option('-d, --description <text>', 'what it is for')
    .action((name, options) => change('packages.create', { name }, options));
  if (noun === 'shard') {
    create.option('--setup', 'add a file of first-time instructions').option('--state', 'give it a state note');
  }

  addInstaller('dev <source...>', `Make a copy of a ${noun} to work on, from a source or an installed one`, [
    `${flint} dev owner/repo`,
    `${flint} dev tasks`,
  ]).action((source, options) => change('packages.dev', { source: source.join(' ') }, options));

  addCommand(group, 'gitinit <name> <url>', `Give a dev ${noun} a git repository and a remote`, [
    `${flint} gitinit reading-list https://github.com/owner/repo.git`,
  ]).action((name, url, options) => change('packages.gitInit', { name, url }, options));

  addCommand(group, 'push <name>', `Commit and push a dev ${noun}`, [`${flint} push reading-list -m "Add a template"`])
    .option('-m, --message <text>', 'the commit message')
    .action((name, options) => change('packages.push', { name }, options));

  const [usage, description] =
    noun === 'shard'
      ? ['pull [name]', "Pull shards' repos, and the dev shard that is named"]
      : ['pull <name>', 'Pull a dev mod'];
  addCommand(group, usage, description, [`${flint} pull reading-list`]).action((name, options) =>
    change('packages.pull', { name }, options),
  );
}

function addAgentCommands(group: Command, all: (options: object) => { kind: 'shard' | 'mod' }): void {
  for (const [verb, description] of [
    ['start', 'Print what an agent should load to use a shard'],
    ['hstart', 'The same for a headless agent'],
    ['start-dev', "The same as start, from the shard's dev copy"],
    ['hstart-dev', "The same as hstart, from the shard's dev copy"],
  ] as const) {
    const mode = { headless: verb.startsWith('h'), dev: verb.endsWith('-dev') };
    addListing(group, `${verb} <name...>`, description, [`flint shard ${verb} tasks`]).action(async (words, options) =>
      (await views()).start(words.join(' '), mode, all(options)),
    );
  }

  addListing(group, 'setup <name>', "Show or record whether a shard's setup file has been followed", [
    'flint shard setup tasks --complete',
  ])
    .addOption(new Option('--complete', 'record that it has').conflicts('reset'))
    .option('--reset', 'ask for it again')
    .addOption(new Option('--scope <scope>', 'for the Flint, this machine or both').choices(['flint', 'local', 'both']))
    .action(async (name, options) => (await views()).setup(name, all(options)));
}

/** A `path:` source takes all the words after it, so that a path with spaces needs no quotes. */
function sourcesIn(words: string[]): string[] {
  const sources: string[] = [];
  for (const word of words) {
    const continuesPath = sources.at(-1)?.startsWith('path:') && !word.startsWith('path:');
    sources.push(continuesPath ? `${sources.pop()} ${word}` : word);
  }
  return sources;
}
