import { didYouMean, FlintError, type OperationName, type Result } from '@flint/api';
import { type Command, Option, type OptionValues } from 'commander';
import { addCommand, addListing, NO_SCRIPTS } from '../declare.ts';
import { print, printTable } from '../output.ts';
import { type Flags, perform } from '../perform.ts';
import { printChecks, printInfo, printPackages, printReading, printStatuses } from '../text/packages.ts';

type Kind = 'shard' | 'mod';

const FORCE = ['-f, --force', 'replace files that exist, with a backup of those you edited'] as const;

export function addCommands(program: Command): void {
  addPackageCommands(program, 'shard', 'Install and write shards: prompt packages for agents');
  addPackageCommands(program, 'mod', 'Install and write mods: set-up for outside tools');
}

function addPackageCommands(program: Command, kind: Kind, about: string): void {
  const examples = [
    'install owner/repo',
    `tasks next-number --width 3    # runs scripts/next-number.* of the ${kind} "tasks"`,
    'tasks exec git status          # runs a command in its folder',
  ];
  const group = addCommand(program, `${kind} [name] [script] [args...]`, about, ...examples)
    .usage(`[options] <command>\n       flint ${kind} [options] <name> <script> [args...]`)
    .passThroughOptions()
    .helpCommand(true)
    .action(runScript);
  const add = addCommand.bind(null, group);
  // A shard has no commands, but a script may pass the same flags for both kinds.
  const addInstaller: typeof add = (...help) =>
    add(...help).addOption(new Option(...NO_SCRIPTS).hideHelp(kind === 'shard'));
  const addView = addListing.bind(null, group);

  /** `--path` may stand before the subcommand too. */
  function run<Name extends OperationName>(
    name: Name,
    flags: OptionValues,
    describe?: (result: Result<Name>) => unknown,
  ) {
    return perform(name, { ...group.opts(), ...flags, kind } as unknown as Flags<NoInfer<Name>>, describe);
  }

  /** `flint shard <name> …`, where the first word is none of the commands. */
  async function runScript(name: string | undefined, script: string | undefined, args: string[]): Promise<unknown> {
    if (name === undefined) return group.help({ error: true });
    const own = await run('packages.scripts', { name }).catch(async (error: FlintError) => {
      if (error.code !== 'not_found') throw error;
      const keys = (await run('packages.list', {})).map(({ key }) => key);
      const help = `\`flint ${kind} --help\` lists the commands, and \`flint ${kind} list\` what is installed.`;
      const fix = didYouMean(name, [...group.commands.map((command) => command.name()), ...keys]) || help;
      throw new FlintError(`"${name}" is neither a command nor an installed ${kind}.`, fix);
    });
    const asksForInfo = script === undefined || (script === 'info' && !own.some((each) => each.name === script));
    if (asksForInfo) return run('packages.info', { name, json: args.includes('--json') }, printInfo);
    process.exitCode = (await run('packages.run', { name, script, args })).exitCode;
  }

  const sources = ['owner/repo#v1.2', 'git@example.com:team/repo.git', '"path:../My Package"'];
  addInstaller('install <sources...>', `Install ${kind}s, and declare them in flint.toml`, ...sources)
    .option(...FORCE)
    .addOption(new Option('--with-deps', 'install dependencies too, as is always done').hideHelp(kind === 'mod'))
    .action((words, { withDeps: _, ...flags }) => run('packages.install', { sources: sourcesIn(words), ...flags }));
  addView('list', `List the ${kind}s`, '', '--sources')
    .option('--sources', 'show what flint.toml declares')
    .action(({ sources, ...flags }) =>
      run('packages.list', { declared: sources, ...flags }, (all) => printPackages(all, kind, sources)),
    );
  addView('info <name>', `Describe a ${kind}`, 'tasks').action((name, flags) =>
    run('packages.info', { name, ...flags }, printInfo),
  );
  addInstaller('update [names...]', `Move ${kind}s to the latest commit of their sources`)
    .option('--reinstall', 'write their own files again even if nothing is new')
    .action((names, flags) => run('packages.update', { names, ...flags }));
  add('uninstall <names...>', `Remove ${kind}s; files that you edited stay`, 'tasks').action((names, flags) =>
    run('packages.uninstall', { names, ...flags }),
  );
  addView('check [name]', `Compare the ${kind}s with flint.toml and flint.lock`).action(async (name, flags) => {
    const checked = await run('packages.check', { name, ...flags }, (all) => printChecks(all, kind));
    const broken = checked.filter(({ problems }) => problems.some(({ severity }) => severity === 'error'));
    if (broken.length === 0) return;
    throw new FlintError(`Not whole: ${broken.map((each) => each.name).join(', ')}.`, `Run \`flint ${kind} heal\`.`);
  });
  addView('status [name]', `Show the version, pin and health of ${kind}s, offline`, 'tasks').action((name, flags) =>
    run('packages.status', { name, ...flags }, (result) => printStatuses(result, kind)),
  );
  addView('versions <name>', `List the versions that a ${kind}'s repository has as tags`, 'tasks').action(
    (name, flags) =>
      run('packages.versions', { name, ...flags }, (all) => {
        if (all.length === 0) print(`The repository of ${name} has no tag that is a version.`);
        for (const { version, installed } of all) print(version, installed ? '  (installed)' : '');
      }),
  );
  addInstaller('pin <name> <version>', `Move a ${kind} to a version, and keep it there`, 'tasks 1.2.0').action(
    (name, version, flags) => run('packages.pin', { name, version, ...flags }),
  );
  add('unpin <name>', `Let \`update\` move a ${kind} again`, 'tasks').action((name, flags) =>
    run('packages.unpin', { name, ...flags }),
  );

  if (kind === 'shard') {
    for (const [verb, description] of [
      ['start', 'Print what an agent should load to use a shard'],
      ['hstart', 'The same for a headless agent'],
      ['start-dev', "The same as start, from the shard's dev copy"],
      ['hstart-dev', "The same as hstart, from the shard's dev copy"],
    ] as const) {
      const mode = { headless: verb.startsWith('h'), dev: verb.endsWith('-dev') };
      addView(`${verb} <name...>`, description, 'tasks').action((words, flags) =>
        run('packages.start', { name: words.join(' '), ...mode, ...flags }, async (reading) =>
          printReading(reading, await perform('flints.root', { path: flags.path ?? group.opts().path })),
        ),
      );
    }
    addView('setup <name>', "Show or record whether a shard's setup file has been followed", 'tasks --complete')
      .addOption(new Option('--complete', 'record that it has').conflicts('reset'))
      .option('--reset', 'ask for it again')
      .addOption(
        new Option('--scope <scope>', 'for the Flint, this machine or both').choices(['flint', 'local', 'both']),
      )
      .action((name, { reset, ...flags }) =>
        run('packages.setup', { name, ...flags, ...(reset && { complete: false }) }, async (state) => {
          const shard = await run('packages.info', { name, path: flags.path ?? group.opts().path });
          if (!state.file) return print(`${shard.name} needs no setup.`);
          print(`Setup of ${shard.name}, by ${state.file}`);
          for (const each of ['flint', 'local'] as const) print(`  ${each}: ${state[each].replace('-', ' ')}`);
        }),
      );
  }

  addInstaller('heal [name]', 'Put back what is missing or damaged, at the locked version', 'tasks --dry-run')
    .option('--dry-run', 'print what would be done, and do nothing')
    .action((name, flags) => run('packages.heal', { name, ...flags }));
  addInstaller('reinstall <name>', `Place the files of a ${kind}'s install list again`, 'tasks')
    .option(...FORCE)
    .action((name, flags) => run('packages.reinstall', { name, ...flags }));
  addView('scripts <name>', `List the scripts of a ${kind}`, 'tasks').action((name, flags) =>
    run('packages.scripts', { name, ...flags }, (all) => {
      if (all.length === 0) return print(`${name} has no scripts.`);
      const rows = all.map((script) => [script.name, script.file]);
      printTable(['SCRIPT', 'FILE'], rows);
    }),
  );

  const create = add('create <name>', `Start a new ${kind} in this Flint`, '"Reading List" -s read -d "Tracks books"')
    .option('-s, --shorthand <letters>', 'a short form of the name (default: its initials)')
    .option('-d, --description <text>', 'what it is for')
    .action((name, flags) => run('packages.create', { name, ...flags }));
  if (kind === 'shard')
    create.option('--setup', 'add a file of first-time instructions').option('--state', 'give it a state note');
  const aboutDev = `Make a copy of a ${kind} to work on, from a source or an installed one`;
  addInstaller('dev <source...>', aboutDev, 'owner/repo', 'tasks').action((words, flags) =>
    run('packages.dev', { source: words.join(' '), ...flags }),
  );
  const remote = 'reading-list https://github.com/owner/repo.git';
  add('gitinit <name> <url>', `Give a dev ${kind} a git repository and a remote`, remote).action((name, url, flags) =>
    run('packages.gitInit', { name, url, ...flags }),
  );
  add('push <name>', `Commit and push a dev ${kind}`, 'reading-list -m "Add a template"')
    .option('-m, --message <text>', 'the commit message')
    .action((name, flags) => run('packages.push', { name, ...flags }));
  const pull =
    kind === 'shard'
      ? add('pull [name]', "Pull shards' repos, and the dev shard that is named", 'reading-list')
      : add('pull <name>', 'Pull a dev mod', 'reading-list');
  pull.action((name, flags) => run('packages.pull', { name, ...flags }));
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
