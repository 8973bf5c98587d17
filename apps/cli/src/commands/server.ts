import { type Command, InvalidArgumentError } from 'commander';
import { addGroup, addListing } from './declare.ts';

const PORT = 'the port on 127.0.0.1; 0 picks a free one (default: 7433)';
const actions = () => import('../handlers/server.ts');

export function addServerCommands(program: Command): void {
  const server = addGroup(program, 'server', 'An optional HTTP gateway to all runtimes on this machine', [
    'flint server start --json',
  ]);
  const add = (name: string, description: string, example: string): Command =>
    addGroup(server, name, description, [`flint server ${example}`]).option('--json', 'print JSON');

  add('start', 'Start the server in the background; --json gives its url and token', 'start --port 0 --json')
    .option('--port <port>', PORT, port)
    .action(async (options) => (await actions()).start(options));
  add('status', 'Show whether the server is running; exits with 3 when it is not', 'status').action(async (options) =>
    (await actions()).status(options),
  );
  add('stop', 'Stop the server; runtimes keep running', 'stop').action(async (options) =>
    (await actions()).stop(options),
  );

  addListing(program, 'dashboard', 'Open the live dashboard in a browser, starting the server if need be', [
    'flint dashboard',
    'flint dashboard --no-open',
  ])
    .option('--port <port>', PORT, port)
    .option('--no-open', 'only print the address')
    .action(async (options) => (await actions()).dashboard(options));
}

function port(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0 to 65535.');
}
