import { type Command, Option } from 'commander';
import { addCommand, addGroup, addListing } from './declare.ts';

const actions = () => import('../handlers/connections.ts');

export function addConnectionCommands(program: Command): void {
  const connection = addGroup(program, 'connection', 'Point this Flint at other Flints', [
    'flint connection add "Field Notes"',
    'flint connection status',
  ]);

  addCommand(connection, 'add <name>', 'Connect to a registered Flint', ['flint connection add "Field Notes"'])
    .option('--no-fulfill', 'only declare it')
    .action(async (name, options) => (await actions()).add(name, options));

  addListing(connection, 'list', 'List the connections, and where each is on this machine', [
    'flint connection list',
  ]).action(async (options) => (await actions()).list(options));

  addCommand(connection, 'fulfill [name]', 'Say where a connected Flint is; the registry is asked by default', [
    'flint connection fulfill "Field Notes" --target ~/notes/field',
    'flint connection fulfill --all',
  ])
    .option('--target <path>', 'where that Flint is')
    .addOption(new Option('--all', 'every connection that is unfulfilled or whose path is gone').conflicts('target'))
    .action(async (name, options) => (await actions()).fulfill(name, options));

  addListing(connection, 'status', 'Check that every connection leads somewhere', ['flint connection status']).action(
    async (options) => (await actions()).status(options),
  );

  addCommand(connection, 'remove <name>', 'Remove a connection; a note that you wrote in is backed up', [
    'flint connection remove "Field Notes"',
  ]).action(async (name, options) => (await actions()).remove(name, options));

  addCommand(program, 'inbox [anything...]', 'Explain what replaced the inbox', ['flint inbox'])
    .allowUnknownOption()
    .action(async () => (await actions()).inbox());
}
