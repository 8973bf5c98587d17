import { call } from '@flint/api';
import { DURATION } from '@flint/api/text';
import { type Command, InvalidArgumentError } from 'commander';
import { print, printJson } from '../output.ts';
import { addGroup, addListing, repeated } from './declare.ts';

const SINCE = 'no older than this: 10m, 2h, 7d, or a date';

export function addHookCommands(program: Command): void {
  const group = addGroup(program, 'hooks', 'See, explain, try and edit hooks', [
    'flint hooks explain "Fix the login" --set status=done',
    'flint hooks runs --failed',
  ]);
  const add = (usage: string, description: string, ...examples: string[]): Command =>
    addListing(
      group,
      usage,
      description,
      examples.map((example) => `flint hooks ${example}`),
    );
  const config = () => import('../handlers/hooks/config.ts');
  const runs = () => import('../handlers/hooks/runs.ts');

  add('list', 'List the hooks', 'list').action(async (options) => (await config()).list(options));
  add('check', 'Find mistakes in flint-hooks.toml, and missing scripts and interpreters', 'check').action(
    async (options) => (await import('../handlers/doctor.ts')).check(options),
  );
  add(
    'explain <note-or-event>',
    'Show which hooks a change fires, and why the others do not; for a hook on time, its next times; runs nothing',
    'explain "Fix the login" --set status=done',
    'explain 3f2a9c1e',
  )
    .option('--set <key=value>', 'as if this property were set; may be repeated', repeated)
    .option('--unset <key>', 'as if this property were removed; may be repeated', repeated)
    .option('--tag <tag>', 'as if this tag were added; may be repeated', repeated)
    .option('--untag <tag>', 'as if this tag were removed; may be repeated', repeated)
    .option('--tick <text>', 'as if the box with this text were ticked; may be repeated', repeated)
    .option('--untick <text>', 'as if the box with this text were cleared; may be repeated', repeated)
    .action(async (subject, options) => (await import('../handlers/hooks/explain.ts')).explain(subject, options));
  add(
    'test <hook> [note-or-event]',
    'Run one hook now: on a copy of a note, on the note that you name, or on a past event; actions are only shown',
    'test notify',
    'test notify "Fix the login"',
  ).action(async (hook, subject, options) => (await import('../handlers/hooks/apply.ts')).test(hook, subject, options));
  add(
    'run <hook> [notes...]',
    'Apply a hook to existing notes whose present state fits its matcher',
    'run completion-date --all --dry-run',
    'run completion-date "Fix the login"',
  )
    .option('--all', 'every note that fits')
    .option('--dry-run', 'show each diff, and queue nothing')
    .action(async (hook, notes, options) => (await import('../handlers/hooks/apply.ts')).apply(hook, notes, options));

  add('upcoming', 'List the next schedules, dates and runs that wait out a "for"', 'upcoming', 'upcoming --hook remind')
    .option('--hook <name>', 'only this hook; for a schedule, more than its next time')
    .option('--limit <count>', 'the first so many (default: 20)', count)
    .action(async (options) => (await import('../handlers/hooks/upcoming.ts')).upcoming(options));
  add('runs [run]', 'Show runs of hooks with their output; all the output of one run', 'runs --failed', 'runs 42')
    .option('--failed', 'only runs that failed or timed out')
    .option('--hook <name>', 'only runs of this hook')
    .option('--since <time>', SINCE)
    .option('--limit <count>', 'the latest so many (default: 20, or all with --since)', count)
    .action(async (run, options) => (await runs()).showRuns(run, options));
  add('retry [run]', 'Queue a run again, with the same event', 'retry 42', 'retry --failed')
    .option('--failed', 'every run that failed or timed out and has not been tried since')
    .option('--hook <name>', 'with --failed, only runs of this hook')
    .action(async (run, options) => (await runs()).retry(run, options));
  add('dismiss [run]', 'Stop showing a failed run as a problem', 'dismiss 42', 'dismiss --failed')
    .option('--failed', 'every run that failed or timed out and has not been tried since')
    .option('--hook <name>', 'with --failed, only runs of this hook')
    .action(async (run, options) => (await runs()).dismiss(run, options));

  add(
    'add [event] [command]',
    'Add a hook to flint-hooks.toml',
    'add StatusChanged ./hooks/notify.sh --to done --name notify',
    `add FileChanged 'git add -A && git commit -m notes' --batch --debounce 60`,
    `add StatusChanged --to done --action 'set = { completed = "{{ today }}" }'`,
    `add Schedule ./hooks/report.sh --cron '0 9 * * 1-5'`,
    'add --recipe daily-log',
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
      await (await config()).add(event, command, options);
    });
  add('recipes', 'List the ready hooks that `add --recipe` takes', 'recipes').action(async (options) =>
    (await config()).recipes(options),
  );
  add('remove <hook>', 'Take a hook out of flint-hooks.toml; its script stays', 'remove notify').action(
    async (hook, options) => (await config()).remove(hook, options),
  );
  add('enable <hook>', 'Switch a hook on', 'enable notify').action(async (hook, options) =>
    (await config()).setEnabled(hook, true, options),
  );
  add('disable <hook>', 'Switch a hook off; its waiting runs are cancelled', 'disable notify').action(
    async (hook, options) => (await config()).setEnabled(hook, false, options),
  );
  addGroup(group, 'schema', 'Print the JSON Schema of flint-hooks.toml, for editors', [
    'flint hooks schema > flint-hooks.schema.json',
  ]).action(async () => (await config()).schema());
  add('types', "Put the types of `import … from 'flint'` where an editor finds them", 'types').action(
    async ({ path, json }) => {
      const written = await call('library.writeTypes', {}, { path });
      if (json) printJson(written);
      else print(`Wrote ${written.path}`);
    },
  );

  const lock = () => import('../handlers/hooks/lock.ts');
  add('lock', 'Pin the hooks and their scripts: after a change, nothing runs until you approve it', 'lock').action(
    async (options) => (await lock()).lock(options),
  );
  add('approve', 'Show what has changed since the hooks were locked, and let it run', 'approve')
    .option('-y, --yes', 'do not ask')
    .action(async (options) => (await lock()).approve(options));
  add('unlock', 'Let changes to the hooks take effect without approval', 'unlock').action(async (options) =>
    (await lock()).unlock(options),
  );
}

export function addHistoryCommands(program: Command): void {
  addListing(program, 'events', 'Show what happened, and which hooks it fired', [
    'flint events --follow',
    'flint events --type StatusChanged --since 2h --note "Fix the login"',
  ])
    .option('-f, --follow', 'then show new events as they come; with --json, one a line')
    .option('--type <type>', 'only this type, which may hold *; repeat for any of several', repeated)
    .option('--since <time>', SINCE)
    .option('--note <note>', 'only about this note, under any name that it has had')
    .option('--limit <count>', 'the latest so many (default: 50, or all with --since)', count)
    .action(async (options) => (await import('../handlers/events.ts')).showEvents(options));
  addListing(program, 'doctor', 'Find what could keep hooks from running; exits with 1 on an error', [
    'flint doctor',
  ]).action(async (options) => (await import('../handlers/doctor.ts')).doctor(options));
}

function count(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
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
