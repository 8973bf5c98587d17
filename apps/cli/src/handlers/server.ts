import { call } from '@flint/api';
import { openInBrowser, pageAddress } from '@flint/dashboard/browser';
import { startServer, stopServer } from '@flint/dashboard/control';
import { runningServer } from '@flint/dashboard/record';
import type { ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson, warn } from '../output.ts';
import { EXIT } from '../report-failure.ts';
import { unlessOutside } from './hooks/run-text.ts';

interface ServerOptions extends ListingOptions {
  port?: number;
}

export async function start(options: ServerOptions): Promise<void> {
  const { server, wasRunning } = await startServer(options.port);
  if (options.json) return printJson({ url: server.url, token: server.token });
  print(paint('green', wasRunning ? 'The server is already running' : 'The server is running'), ` at ${server.url}`);
  print('`flint dashboard` opens its page, and `flint server start --json` prints its token.');
}

export function status(options: ListingOptions): void {
  const server = runningServer();
  if (!server) process.exitCode = EXIT.stopped;
  const { url = null, pid = null, startedAt = null } = server ?? {};
  if (options.json) printJson({ status: server ? 'running' : 'stopped', url, pid, startedAt });
  else if (server) print('The server is ', paint('green', 'running'), ` at ${url} (pid ${pid})`);
  else print('The server is ', paint('red', 'stopped'));
}

export async function stop(options: ListingOptions): Promise<void> {
  const wasRunning = await stopServer();
  if (options.json) printJson({ wasRunning });
  else print(wasRunning ? 'Stopped the server. Runtimes keep running.' : 'The server is not running.');
}

export async function dashboard(options: ServerOptions & { open: boolean }): Promise<void> {
  // The dashboard shows every Flint, so it may be opened from anywhere.
  const here = await unlessOutside(options, call('runtime.find', {}, { path: options.path }));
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
