import { openInBrowser, pageAddress } from '@flint/dashboard/browser';
import { startServer, stopServer } from '@flint/dashboard/control';
import { runningServer } from '@flint/dashboard/record';
import { type Command, InvalidArgumentError, type OptionValues } from 'commander';
import { addGroup, addListing, JSON_FLAG } from '../declare.ts';
import { paint, print, printJson, warn } from '../output.ts';
import { EXIT, perform, unlessOutside } from '../perform.ts';

const PORT = ['--port <port>', 'the port on 127.0.0.1; 0 picks a free one (default: 7433)', port] as const;

export function addCommands(program: Command): void {
  const group = addGroup(program, 'server', 'An optional HTTP gateway to all runtimes on this machine', 'start --json');
  const add = (name: string, description: string, example = ''): Command =>
    addGroup(group, name, description, example).option(...JSON_FLAG);

  add('start', 'Start the server in the background; --json gives its url and token', '--port 0 --json')
    .option(...PORT)
    .action(start);
  add('status', 'Show whether the server is running; exits with 3 when it is not').action(status);
  add('stop', 'Stop the server; runtimes keep running').action(stop);
  const about = 'Open the live dashboard in a browser, starting the server if need be';
  addListing(program, 'dashboard', about, '', '--no-open')
    .option(...PORT)
    .option('--no-open', 'only print the address')
    .action(dashboard);
}

async function start(options: OptionValues): Promise<void> {
  const { server, wasRunning } = await startServer(options.port);
  if (options.json) return printJson({ url: server.url, token: server.token });
  print(paint('green', wasRunning ? 'The server is already running' : 'The server is running'), ` at ${server.url}`);
  print('`flint dashboard` opens its page, and `flint server start --json` prints its token.');
}

function status(options: OptionValues): void {
  const server = runningServer();
  if (!server) process.exitCode = EXIT.stopped;
  const { url = null, pid = null, startedAt = null } = server ?? {};
  if (options.json) printJson({ status: server ? 'running' : 'stopped', url, pid, startedAt });
  else if (server) print('The server is ', paint('green', 'running'), ` at ${url} (pid ${pid})`);
  else print('The server is ', paint('red', 'stopped'));
}

async function stop(options: OptionValues): Promise<void> {
  const wasRunning = await stopServer();
  if (options.json) printJson({ wasRunning });
  else print(wasRunning ? 'Stopped the server. Runtimes keep running.' : 'The server is not running.');
}

async function dashboard(options: OptionValues): Promise<void> {
  // The dashboard shows every Flint, so it may be opened from anywhere.
  const here = await unlessOutside(options, perform('runtime.find', { path: options.path }));
  const flint = here?.isListed ? here.id : undefined;
  if (here && !flint) warn('This Flint is not registered, so the page does not show it. Run `flint runtime start`.');
  const { server } = await startServer(options.port);
  const page = pageAddress(server, flint);
  if (options.json) printJson({ url: server.url, token: server.token, page });
  else print('The dashboard is at ', paint('cyan', page));
  if (options.open && !(await openInBrowser(server, flint))) {
    warn('No browser could be opened. Open that address in one, or set BROWSER to the command of one.');
  }
}

function port(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0 to 65535.');
}
