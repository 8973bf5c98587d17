import { type Caller, call, parseDuration, type Result } from '@flint/api';
import type { LogEntry, RuntimeStatus } from '@flint/api/hooks';
import { type Command, InvalidArgumentError, type OptionValues } from 'commander';
import { addCommand, addGroup, addListing } from '../declare.ts';
import {
  type Colour,
  counted,
  localTime,
  notice,
  paint,
  print,
  printJson,
  printTable,
  printText,
  warn,
} from '../output.ts';
import { EXIT, perform, reportFailure } from '../perform.ts';
import { startProgress } from '../progress.ts';

const STATUS_EVERY_MS = 500;
const STATUS_COLOURS: Record<RuntimeStatus['status'], Colour> = {
  running: 'green',
  paused: 'yellow',
  degraded: 'yellow',
  stopped: 'red',
};

/** Gives an action its command's `[id-or-path]` argument, or else its --path, and the other flags. */
function onTarget(action: (target: string | undefined, flags: OptionValues) => unknown) {
  return (target: string | undefined, { path, ...flags }: OptionValues) => action(target ?? path, flags);
}

export function addCommands(program: Command): void {
  const group = addGroup(program, 'runtime', 'Watch a Flint in the background and run its hooks');
  const [add, addView] = [addCommand.bind(null, group), addListing.bind(null, group)];

  add('start [path]', 'Start the runtime; returns once changes are being seen', '', '~/Notes --foreground')
    .option('--foreground', 'stay in this process and print the log')
    .action(
      onTarget((path, flags) => (flags.foreground ? runHere(path) : perform('runtime.start', { path }, printStarted))),
    );
  add('stop [id-or-path]', 'Stop the runtime; running hooks get 10 seconds', '', '--all')
    .option('--all', 'stop every runtime on this machine')
    .action(onTarget(stop));
  add('restart [id-or-path]', "Stop the runtime and start it with this shell's environment").action(
    onTarget((runtime) => perform('runtime.restart', { runtime }, printStarted)),
  );
  addView('status [id-or-path]', 'Show how the runtime is doing; exits with 3 when it is stopped', '--json').action(
    onTarget(async (runtime, { json }) => {
      const { status } = await perform('runtime.status', { runtime, json }, printStatus);
      if (status === 'stopped') process.exitCode = EXIT.stopped;
    }),
  );
  addView('list', 'List the runtimes that are running').action(async ({ json }) => {
    const runtimes = await perform('runtime.list', {});
    for (const { pid, problems } of runtimes) if (pid === null) for (const { message } of problems) warn(message);
    (json ? printJson : printRuntimes)(runtimes);
  });
  addView('logs [id-or-path]', "Show the runtime's log", '-f', '--json | jq .msg')
    .option('-f, --follow', 'show the latest entries, then new ones as they come')
    .action(onTarget(logs));
  add('wait [id-or-path]', 'Return when every change so far has been seen and its hooks have ended', '--timeout 30')
    .option('--timeout <seconds>', 'give up, with exit code 1, after this long: 30, or 5m', seconds)
    .action(onTarget(wait));
  add('pause [id-or-path]', 'Keep recording changes, but start no hooks').action(onTarget(pause));
  add('resume [id-or-path]', 'Start hooks again', '', '--discard')
    .option('--discard', 'cancel the runs for changes made during the pause')
    .action(onTarget(resume));
  add('install [path]', 'Start the runtime at login, through systemd or launchd', '', '--print')
    .option('--print', 'show the service file and write nothing')
    .action(onTarget(install));
  add('uninstall [id-or-path]', 'No longer start the runtime at login').action(onTarget(uninstall));
}

async function runHere(path: string | undefined): Promise<void> {
  const progress = startProgress();
  const tell: Caller['tell'] = ({ text }) => {
    progress.done();
    printLogEntry(JSON.parse(text));
  };
  const reporter = { progress: progress.update, say() {}, fail: reportFailure };
  try {
    const started = await call('runtime.startHere', { path }, { tell, reporter });
    printStarted(started);
    await started.ended;
  } catch (error) {
    reportFailure(error);
  }
  // The daemon's socket and signal handlers would keep the process alive.
  process.exit();
}

async function stop(runtime: string | undefined, { all }: OptionValues): Promise<void> {
  const stopped = await perform('runtime.stop', { runtime, all });
  for (const root of stopped) print('Stopped the runtime of ', root);
  if (stopped.length === 0) print(all ? 'No runtime is running.' : 'The runtime is not running.');
}

async function logs(runtime: string | undefined, { follow, json }: OptionValues): Promise<void> {
  const entries = await perform('runtime.logs', { runtime, follow });
  if (Array.isArray(entries) && entries.length === 0) notice('The log is empty. `flint runtime start` begins it.');
  for await (const entry of entries) json ? printJson(entry, 0) : printLogEntry(entry);
}

async function wait(runtime: string | undefined, { timeout }: OptionValues): Promise<void> {
  const progress = startProgress();
  let isWaiting = true;
  const showQueue = async (): Promise<void> => {
    const status = await call('runtime.status', { runtime }).catch(() => undefined);
    if (status && isWaiting) progress.update(`Waiting for the runtime: ${counted(status.queued, 'run')} queued`);
  };
  const timer = process.stderr.isTTY ? setInterval(showQueue, STATUS_EVERY_MS) : undefined;
  await perform('runtime.wait', { runtime, timeout }).finally(() => {
    isWaiting = false;
    clearInterval(timer);
    progress.done();
  });
}

async function pause(runtime: string | undefined): Promise<void> {
  await perform('runtime.pause', { runtime });
  print('Paused. Changes are recorded; their hooks wait for `flint runtime resume`.');
}

async function resume(runtime: string | undefined, { discard }: OptionValues): Promise<void> {
  const { wasPaused, discarded } = await perform('runtime.resume', { runtime, discard });
  if (!wasPaused) print('The runtime was not paused.');
  else print(discard ? `Resumed. Runs discarded: ${discarded}.` : 'Resumed.');
}

async function install(path: string | undefined, flags: OptionValues): Promise<void> {
  if (flags.print) return printText(await perform('runtime.service', { path }));
  const { file, isUnderstood } = await perform('runtime.install', { path });
  print('Wrote ', file);
  if (isUnderstood) return print('The runtime starts at your next login. For now, run `flint runtime start`.');
  const fix = "Without systemd, add `flint runtime start` to your desktop's start-up programs.";
  warn(`\`systemctl --user\` does not answer, so nothing may read this file.\n${fix}`);
}

async function uninstall(runtime: string | undefined): Promise<void> {
  const { file } = await perform('runtime.uninstall', { runtime });
  print(file ? `Removed ${file}. A runtime that is running goes on.` : 'The runtime was not set to start at login.');
}

function printStatus(status: RuntimeStatus): void {
  print(paint('bold', status.name), ' is ', paint(STATUS_COLOURS[status.status], status.status));
  const { path, id, pid, startedAt, eventCount, notes, hooks, queued } = status;
  const version = status.version ? `${status.version} (${status.build})` : 'older; `flint runtime start` upgrades it';
  const ofProcess = pid !== null && { pid, version, started: startedAt, events: eventCount };
  const rows = { path, id, ...ofProcess, notes, hooks, queued };
  for (const [label, value] of Object.entries(rows)) print(paint('dim', `  ${label.padEnd(9)}`), String(value));
  for (const { kind, message, fix } of status.problems) {
    print();
    print(paint('yellow', `Problem (${kind})`));
    printText(`${message}\n${fix}`.replace(/^/gm, '  '));
  }
}

function printRuntimes(runtimes: RuntimeStatus[]): void {
  const rows = runtimes.map(({ id, name, status, pid, notes, queued, path }) => {
    return [id, name, paint(STATUS_COLOURS[status], status), ...[pid ?? '', notes, queued].map(String), path];
  });
  if (rows.length === 0) print('No runtime is running. Start one with `flint runtime start`.');
  else printTable(['ID', 'NAME', 'STATUS', 'PID', 'NOTES', 'QUEUED', 'PATH'], rows);
}

function printStarted({ status, wasRunning }: Result<'runtime.start'>): void {
  print(
    paint('green', wasRunning ? 'The runtime is already running' : 'The runtime is running'),
    ` for ${status.name}: ${counted(status.notes, 'note')}, ${counted(status.hooks, 'hook')} (pid ${status.pid})`,
  );
  if (status.status === 'paused') warn('It is paused. Run `flint runtime resume` to let hooks start.');
  for (const { message, fix } of status.problems) warn(`${message}\n${fix}`);
}

/** Further lines are indented, so that no text from a note or a hook can pass for an entry. */
function printLogEntry({ level, time, msg }: LogEntry): void {
  const label = level >= 50 ? paint('red', 'error') : level >= 40 ? paint('yellow', 'warn ') : 'info ';
  const [first = '', ...more] = msg.split(/\r?\n/);
  const stamp = localTime(time);
  print(paint('dim', `${stamp} `), label, ` ${first}`);
  for (const line of more) print(' '.repeat(stamp.length + 7), line);
}

function seconds(text: string): number {
  const given = parseDuration(text) ?? Number(text);
  if (given > 0) return given;
  throw new InvalidArgumentError('Give a number of seconds above 0, or a duration such as 90s, 5m or 2h.');
}
