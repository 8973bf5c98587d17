import { FlintError } from '@flint/api';
import { type Command, Option } from 'commander';
import { print, printJson, printText } from '../output.ts';
import { printLink, printRemoval } from '../print-links.ts';
import { reportFailure } from '../report-failure.ts';
import { perform } from '../reporter.ts';
import { addCommand, addGroup, addListing, type FlintOptions, type ListingOptions } from './declare.ts';

const NONE = 'No connections. Add one with `flint connection add <name>`.';
const INBOX = `The inbox is deprecated: Flints no longer send each other messages.

  To point at another Flint    flint connection add <name>
  To share notes               flint export build, then flint import add in the other Flint
  To send a message            use mail or chat

\`flint sync\` converts old connections, and moves what their inbox and outbox held to .flint/backups/.`;

export function addConnectionCommands(program: Command): void {
  const connection = addGroup(program, 'connection', 'Point this Flint at other Flints', [
    'flint connection add "Field Notes"',
    'flint connection status',
  ]);

  addCommand(connection, 'add <name>', 'Connect to a registered Flint', ['flint connection add "Field Notes"'])
    .option('--no-fulfill', 'only declare it')
    .action((name, { fulfill, path }) => perform('connections.add', { name, fulfill }, { path }).then(printPlace));

  addListing(connection, 'list', 'List the connections, and where each is on this machine', [
    'flint connection list',
  ]).action(list);

  addCommand(connection, 'fulfill [name]', 'Say where a connected Flint is; the registry is asked by default', [
    'flint connection fulfill "Field Notes" --target ~/notes/field',
    'flint connection fulfill --all',
  ])
    .option('--target <path>', 'where that Flint is')
    .addOption(new Option('--all', 'every connection that is unfulfilled or whose path is gone').conflicts('target'))
    .action(fulfill);

  addListing(connection, 'status', 'Check that every connection leads somewhere', ['flint connection status']).action(
    status,
  );

  addCommand(connection, 'remove <name>', 'Remove a connection; a note that you wrote in is backed up', [
    'flint connection remove "Field Notes"',
  ]).action((name, options) => perform('connections.remove', { name }, options).then(printRemoval));

  addCommand(program, 'inbox [anything...]', 'Explain what replaced the inbox', ['flint inbox'])
    .allowUnknownOption()
    .action(() => printText(INBOX));
}

function printPlace({ name, path }: { name: string; path: string | null }): void {
  print(
    path ? `Connected to ${name} at ${path}` : `Declared ${name}. Say where it is with \`flint connection fulfill\`.`,
  );
}

async function fulfill(name: string | undefined, options: FlintOptions & { target?: string; all?: boolean }) {
  if ((name === undefined) !== Boolean(options.all)) {
    throw new FlintError('Say which connections to fulfill.', 'Give either the name of one, or --all.');
  }
  const connect = (name: string): Promise<void> =>
    perform('connections.fulfill', { name, target: options.target }, options).then(printPlace);
  if (name !== undefined) return connect(name);
  const waiting = (await perform('connections.list', {}, options)).filter((link) => link.status !== 'fulfilled');
  if (waiting.length === 0) print('Every connection is fulfilled.');
  for (const link of waiting) await connect(link.name).catch(reportFailure);
}

async function list(options: ListingOptions): Promise<void> {
  const links = await perform('connections.list', {}, options);
  if (options.json) return printJson(links);
  print(links.length === 0 ? NONE : 'Connections:');
  for (const link of links) printLink(link, link.status, [link.path]);
  const count = links.filter((link) => link.status === 'unfulfilled').length;
  if (count > 0) print(`${count} unfulfilled. Run: flint connection fulfill --all`);
}

async function status(options: ListingOptions): Promise<void> {
  const result = await perform('connections.status', {}, options);
  if (options.json) return printJson(result);
  const { total, valid, fulfilled, connections } = result;
  for (const link of connections) {
    const label = { fulfilled: '', unfulfilled: 'unfulfilled', missing: 'path missing' }[link.status];
    printLink(link, label, label ? [link.path] : []);
  }
  print(total === 0 ? NONE : `${valid}/${total} connection(s) valid, ${fulfilled}/${total} fulfilled`);
}
