// The commands that change flint-hooks.toml, and those that lock it.
import { DURATION, FlintError } from '@flint/api';
import { durationOf, type HookInfo, matcherText, workText } from '@flint/api/hooks';
import { type Command, InvalidArgumentError, type OptionValues } from 'commander';
import { addGroup, addListing, repeated } from '../declare.ts';
import { counted, paint, print, printDiff, printDone, printJson, printTable, warn } from '../output.ts';
import { type CommonFlags, perform, unlessOutside } from '../perform.ts';
import { confirm } from '../prompts.ts';

const WIDEST_COMMAND = 60;

export function addEditingCommands(group: Command): void {
  const add = addListing.bind(null, group);
  add(
    'add [event] [command]',
    'Add a hook to flint-hooks.toml',
    'StatusChanged ./hooks/notify.sh --to done --name notify',
    `FileChanged 'git add -A && git commit -m notes' --batch --debounce 60`,
    `StatusChanged --to done --action 'set = { completed = "{{ today }}" }'`,
    `Schedule ./hooks/report.sh --cron '0 9 * * 1-5'`,
    '--recipe daily-log',
  )
    .option('--recipe <name>', 'a ready hook, in place of an event and command; other flags replace its keys')
    .option('--action <toml>', 'an action, in place of a command; may be repeated', repeated)
    .option('--name <name>', 'what commands call it')
    .option('--description <text>', 'what it is for')
    .option('--match <glob>', 'only notes whose path matches; repeat any matcher flag for any of several', repeated)
    .option('--field <key>', 'only changes of this property; for DateReached, the one with the date', repeated)
    .option('--from <value>', 'only changes from this value', repeated)
    .option('--to <value>', 'only changes to this value', repeated)
    .option('--text <glob>', "only checkboxes whose text fits, such as '*#urgent*'", repeated)
    .option('--heading <text>', 'only checkboxes under this heading', repeated)
    .option('--open <count>', 'only when the note has so many open checkboxes left', repeated)
    .option('--tag <tag>', 'only this tag, or notes that have it', repeated)
    .option('--status <status>', 'only notes with this status', repeated)
    .option('--source <source>', 'only changes from this source, such as editor or git', repeated)
    .option('--where <key=value>', 'only notes with this value; also !=, <, <=, >, >= and ~= for a glob', repeated)
    .option('--timeout <seconds>', 'kill it after this long: 30, or 5m', seconds)
    .option('--debounce <seconds>', 'wait for this much quiet, then run once', seconds)
    .option('--for <duration>', 'run only once the change has stood this long, such as 3d', seconds)
    .option('--cron <line>', 'for Schedule: when, such as "0 9 * * 1-5"')
    .option('--timezone <name>', 'for Schedule: such as Europe/Berlin, in place of local time')
    .option('--offset <duration>', 'for DateReached: after the date, or before it, as in -15m', offset)
    .option('--at <time>', 'for DateReached: the time of day of a date that has none (default: 09:00)')
    .option('--retries <count>', 'further attempts after a failure', number)
    .option('--concurrency <count>', 'runs at once', number)
    .option('--batch', 'one run takes all waiting events')
    .option('--no-catch-up', 'skip changes made while the runtime was stopped')
    .option('--host <name>', 'run only on this host; may be repeated', repeated)
    .option('--async', 'for a post hook of an operation: do not wait for it')
    .action(async (event, command, options, self: Command) => {
      if (options.recipe !== undefined && event !== undefined) self.error('error: --recipe takes no event or command');
      if (options.recipe === undefined && (event === undefined || (command ?? options.action) === undefined)) {
        self.error(`error: missing required argument '${event === undefined ? 'event' : 'command'}'`);
      }
      await addHook(event, command, options);
    });
  add('recipes', 'List the ready hooks that `add --recipe` takes').action(async ({ path, json }) => {
    const all =
      (await unlessOutside({ path }, perform('hooks.recipes', { path }))) ??
      (await perform('hooks.recipes', { forNewFlint: true }));
    if (json) return printJson(all);
    const rows = all.map(({ name, description }) => [name, description]);
    printTable(['NAME', 'DOES'], rows);
    print(paint('dim', 'Add one with `flint hooks add --recipe <name>`.'));
  });
  add('remove <hook>', 'Take a hook out of flint-hooks.toml; its script stays', 'notify').action((hook, flags) =>
    perform('hooks.remove', { hook, ...flags }, (removed) => {
      printDone(`Removed the hook ${removed.name}`);
      const label = removed.command ? '  Its command was: ' : '  Its actions were: ';
      print(paint('dim', label), workText(removed).replaceAll('\n', ', '));
    }),
  );
  const switching = (enabled: boolean) => (hook: string, flags: CommonFlags) =>
    perform('hooks.setEnabled', { hook, enabled, ...flags }, ({ name }) =>
      printDone(`${enabled ? 'Enabled' : 'Disabled'} the hook ${name}`),
    ).then(warnOfProblem);
  add('enable <hook>', 'Switch a hook on', 'notify').action(switching(true));
  add('disable <hook>', 'Switch a hook off; its waiting runs are cancelled', 'notify').action(switching(false));
  addGroup(
    group,
    'schema',
    'Print the JSON Schema of flint-hooks.toml, for editors',
    '> flint-hooks.schema.json',
  ).action(() => perform('hooks.schema', { json: true }));
  add('types', "Put the types of `import … from 'flint'` where an editor finds them").action((flags) =>
    perform('library.writeTypes', flags, ({ path }) => print(`Wrote ${path}`)),
  );

  add('lock', 'Pin the hooks and their scripts: after a change, nothing runs until you approve it').action((flags) =>
    perform('hooks.lock', flags, ({ files }) => {
      printDone(`Locked ${counted(files.length, 'file')}. After a change, no hook runs until \`flint hooks approve\`.`);
      for (const path of files) print(paint('dim', `  ${path}`));
    }),
  );
  add('approve', 'Show what has changed since the hooks were locked, and let it run')
    .option('-y, --yes', 'do not ask')
    .action(approve);
  add('unlock', 'Let changes to the hooks take effect without approval').action((flags) =>
    perform('hooks.unlock', flags, ({ wasLocked }) => {
      if (wasLocked) printDone('Unlocked. A change to the hooks takes effect at once.');
      else print('The hooks were not locked.');
    }),
  );
}

export function printHooks(hooks: HookInfo[]): void {
  const rows = hooks.map(({ name, on, matcher, enabled, command, actions = [], options: keys }) => [
    name,
    enabled ? paint('green', 'on') : paint('dim', 'off'),
    [on, keys.cron, keys.for && `for ${durationOf(Number(keys.for))}`].filter(Boolean).join(' '),
    matcherText(matcher) || paint('dim', 'all'),
    shortened(command || `actions: ${actions.map((action) => Object.keys(action)[0]).join(', ')}`),
  ]);
  const work = hooks.some(({ actions }) => actions) ? 'COMMAND OR ACTIONS' : 'COMMAND';
  if (hooks.length > 0) printTable(['NAME', 'STATE', 'EVENT', 'MATCHER', work], rows);
  else print('No hooks yet. Add one with `flint hooks add <event> <command>`, or see `flint hooks recipes`.');
  hooks.forEach(warnOfProblem);
}

/** The flags that are no part of the matcher or the actions each give one key of the hook, and the operation checks it. */
async function addHook(on: string | undefined, command: string | undefined, options: OptionValues): Promise<void> {
  const { path, json, recipe, catchUp, host: hosts, ...given } = options;
  const { match, field, from, to, text, heading, open, tag, status, source, where, action, ...keys } = given;
  const flags = { match, field, from, to, text, heading, open, tag, status, source, where, action };
  const input = { on, recipe, keys: { command, ...keys, catch_up: catchUp ? undefined : false, hosts }, flags };
  const hook = await perform('hooks.add', { ...input, path, json }, ({ name, description }) => {
    printDone(`Added the hook ${name}`);
    if (recipe) print(`  ${description}. Change it to suit you in flint-hooks.toml.`);
  });
  warnOfProblem(hook);
}

async function approve({ yes, path, json }: OptionValues): Promise<void> {
  const { changes, revision, mayApprove } = await perform('hooks.review', { path });
  if (!json) for (const { diff } of changes) printDiff(diff);
  // A hook or an agent is not asked, since the approval refuses it anyway.
  const mustAsk = changes.length > 0 && mayApprove && !yes;
  if (mustAsk && !(await confirm('Let this run as you?', 'If you have read it and trust it, add --yes.')))
    throw new FlintError('Not approved, so no hook runs.', 'Take the change back, or run `flint hooks approve` again.');
  await perform('hooks.approve', { revision, path, json }, () => {
    if (changes.length === 0) print('Nothing has changed since the hooks were approved.');
    else printDone(`Approved ${counted(changes.length, 'changed file')}. The runs that waited are released.`);
  });
}

function shortened(text: string): string {
  return text.length > WIDEST_COMMAND ? `${text.slice(0, WIDEST_COMMAND - 1)}…` : text;
}

function warnOfProblem({ name, problem }: HookInfo): void {
  if (problem) warn(`Hook ${name}: ${problem.message}\n${problem.fix}`);
}

/** A duration is written to the file as it was typed. */
function seconds(text: string): number | string {
  if (DURATION.test(text)) return text;
  if (/^\d*\.?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds, or a duration such as 90s, 5m or 2h.');
}

/** The configuration's validator knows what is wrong with any other text. */
function offset(text: string): number | string {
  return /^[+-]?\d+$/.test(text) ? Number(text) : text;
}

function number(text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number, without a unit.');
}
