import { parseDuration } from '@flint/api/text';
import { type Command, InvalidArgumentError } from 'commander';
import { addCommand, addListing, type FlintOptions } from './declare.ts';

const handlers = () => import('../handlers/runtime.ts');

/** Runs a handler with the command's `[id-or-path]` argument in the place of --path. */
function withTarget(name: keyof Awaited<ReturnType<typeof handlers>>) {
  return async (target: string | undefined, options: FlintOptions) =>
    (await handlers())[name]({ ...options, path: target ?? options.path });
}

export function addRuntimeCommands(program: Command): void {
  const runtime = program.command('runtime').description('Watch a Flint in the background and run its hooks');

  addCommand(runtime, 'start [path]', 'Start the runtime; returns once changes are being seen', [
    'flint runtime start',
    'flint runtime start ~/Notes --foreground',
  ])
    .option('--foreground', 'stay in this process and print the log')
    .action(withTarget('start'));
  addCommand(runtime, 'stop [id-or-path]', 'Stop the runtime; running hooks get 10 seconds', [
    'flint runtime stop',
    'flint runtime stop --all',
  ])
    .option('--all', 'stop every runtime on this machine')
    .action(withTarget('stop'));
  addCommand(runtime, 'restart [id-or-path]', "Stop the runtime and start it with this shell's environment", [
    'flint runtime restart',
  ]).action(withTarget('restart'));

  addListing(runtime, 'status [id-or-path]', 'Show how the runtime is doing; exits with 3 when it is stopped', [
    'flint runtime status --json',
  ]).action(withTarget('status'));
  addListing(runtime, 'list', 'List the runtimes that are running', ['flint runtime list']).action(async (options) =>
    (await handlers()).list(options),
  );
  addListing(runtime, 'logs [id-or-path]', "Show the runtime's log", [
    'flint runtime logs -f',
    'flint runtime logs --json | jq .msg',
  ])
    .option('-f, --follow', 'show the latest entries, then new ones as they come')
    .action(withTarget('logs'));

  addCommand(runtime, 'wait [id-or-path]', 'Return when every change so far has been seen and its hooks have ended', [
    'flint runtime wait --timeout 30',
  ])
    .option('--timeout <seconds>', 'give up, with exit code 1, after this long: 30, or 5m', seconds)
    .action(withTarget('wait'));
  addCommand(runtime, 'pause [id-or-path]', 'Keep recording changes, but start no hooks', [
    'flint runtime pause',
  ]).action(withTarget('pause'));
  addCommand(runtime, 'resume [id-or-path]', 'Start hooks again', [
    'flint runtime resume',
    'flint runtime resume --discard',
  ])
    .option('--discard', 'cancel the runs for changes made during the pause')
    .action(withTarget('resume'));

  addCommand(runtime, 'install [path]', 'Start the runtime at login, through systemd or launchd', [
    'flint runtime install',
    'flint runtime install --print',
  ])
    .option('--print', 'show the service file and write nothing')
    .action(withTarget('install'));
  addCommand(runtime, 'uninstall [id-or-path]', 'No longer start the runtime at login', [
    'flint runtime uninstall',
  ]).action(withTarget('uninstall'));
}

function seconds(text: string): number {
  const given = parseDuration(text) ?? Number(text);
  if (given > 0) return given;
  throw new InvalidArgumentError('Give a number of seconds above 0, or a duration such as 90s, 5m or 2h.');
}
