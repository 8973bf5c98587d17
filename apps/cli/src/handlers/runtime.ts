import { type Caller, call, type Result } from '@flint/api';
import type { LogEntry, RuntimeStatus } from '@flint/api/hooks';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { type Colour, notice, paint, print, printJson, printTable, printText, warn } from '../output.ts';
import { startProgress, withProgress } from '../progress.ts';
import { EXIT, reportFailure } from '../report-failure.ts';
import { perform } from '../reporter.ts';
import { localTime } from '../time.ts';
import { counted } from './hooks/run-text.ts';

const STATUS_EVERY_MS = 500;
const STATUS_COLOURS: Record<RuntimeStatus['status'], Colour> = {
  running: 'green',
  paused: 'yellow',
  degraded: 'yellow',
  stopped: 'red',
};

/** `path` is the command's `[id-or-path]` argument, or else its --path. */
type Options<Flags = object> = ListingOptions & Flags;

export async function start({ path, foreground }: Options<{ foreground?: boolean }>): Promise<void> {
  if (!foreground) return printStarted(await perform('runtime.start', {}, { path }));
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

export async function restart({ path }: FlintOptions): Promise<void> {
  printStarted(await perform('runtime.restart', { runtime: path }));
}

export async function stop({ path, all }: Options<{ all?: boolean }>): Promise<void> {
  const stopped = await call('runtime.stop', { runtime: path, all });
  for (const root of stopped) print('Stopped the runtime of ', root);
  if (stopped.length === 0) print(all ? 'No runtime is running.' : 'The runtime is not running.');
}

export async function status(options: Options): Promise<void> {
  const status = await call('runtime.status', { runtime: options.path });
  if (status.status === 'stopped') process.exitCode = EXIT.stopped;
  if (options.json) return printJson(status);
  print(paint('bold', status.name), ' is ', paint(STATUS_COLOURS[status.status], status.status));
  const { path, id, pid, startedAt, eventCount, notes, hooks, queued } = status;
  const version = status.version ? `${status.version} (${status.build})` : 'older; `flint runtime start` upgrades it';
  const rows = {
    path,
    id,
    ...(pid !== null && { pid, version, started: startedAt, events: eventCount }),
    notes,
    hooks,
    queued,
  };
  for (const [label, value] of Object.entries(rows)) print(paint('dim', `  ${label.padEnd(9)}`), String(value));
  for (const { kind, message, fix } of status.problems) {
    print();
    print(paint('yellow', `Problem (${kind})`));
    printText(`${message}\n${fix}`.replace(/^/gm, '  '));
  }
}

export async function list(options: Options): Promise<void> {
  const runtimes = await call('runtime.list', {});
  for (const { pid, problems } of runtimes) if (pid === null) for (const { message } of problems) warn(message);
  if (options.json) return printJson(runtimes);
  if (runtimes.length === 0) return print('No runtime is running. Start one with `flint runtime start`.');
  printTable(
    ['ID', 'NAME', 'STATUS', 'PID', 'NOTES', 'QUEUED', 'PATH'],
    runtimes.map(({ id, name, status, pid, notes, queued, path }) => [
      id,
      name,
      paint(STATUS_COLOURS[status], status),
      ...[pid ?? '', notes, queued].map(String),
      path,
    ]),
  );
}

export async function logs({ path, follow, json }: Options<{ follow?: boolean }>): Promise<void> {
  const entries = await call('runtime.logs', { runtime: path, follow });
  if (Array.isArray(entries) && entries.length === 0) notice('The log is empty. `flint runtime start` begins it.');
  for await (const entry of entries) json ? printJson(entry, 0) : printLogEntry(entry);
}

export function wait({ path, timeout }: Options<{ timeout?: number }>): Promise<void> {
  return withProgress(async (update) => {
    let isWaiting = true;
    const showQueue = async (): Promise<void> => {
      const status = await call('runtime.status', { runtime: path }).catch(() => undefined);
      if (status && isWaiting) update(`Waiting for the runtime: ${counted(status.queued, 'run')} queued`);
    };
    const timer = process.stderr.isTTY ? setInterval(showQueue, STATUS_EVERY_MS) : undefined;
    await call('runtime.wait', { runtime: path, timeout }).finally(() => {
      isWaiting = false;
      clearInterval(timer);
    });
  });
}

export async function pause({ path }: FlintOptions): Promise<void> {
  await call('runtime.pause', { runtime: path });
  print('Paused. Changes are recorded; their hooks wait for `flint runtime resume`.');
}

export async function resume({ path, discard }: Options<{ discard?: boolean }>): Promise<void> {
  const { wasPaused, discarded } = await call('runtime.resume', { runtime: path, discard });
  if (!wasPaused) print('The runtime was not paused.');
  else print(discard ? `Resumed. Runs discarded: ${discarded}.` : 'Resumed.');
}

export async function install(options: Options<{ print?: boolean }>): Promise<void> {
  const { path } = options;
  if (options.print) return printText(await call('runtime.service', {}, { path }));
  const { file, isUnderstood } = await call('runtime.install', {}, { path });
  print('Wrote ', file);
  if (isUnderstood) return print('The runtime starts at your next login. For now, run `flint runtime start`.');
  const fix = "Without systemd, add `flint runtime start` to your desktop's start-up programs.";
  warn(`\`systemctl --user\` does not answer, so nothing may read this file.\n${fix}`);
}

export async function uninstall({ path }: FlintOptions): Promise<void> {
  const { file } = await call('runtime.uninstall', { runtime: path });
  print(file ? `Removed ${file}. A runtime that is running goes on.` : 'The runtime was not set to start at login.');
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
