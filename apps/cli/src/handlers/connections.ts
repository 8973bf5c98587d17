import { FlintError } from '@flint/files/error';
import { readConfig } from '@flint/workspace/config';
import { connections, fulfilConnection } from '@flint/workspace/links/connections';
import { findFlint, isPresent } from '@flint/workspace/registry';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { print, printJson, printText, warn } from '../output.ts';
import { reportFailure } from '../report-failure.ts';
import { printLink, printRemoval } from './links.ts';

const NONE = 'No connections. Add one with `flint connection add <name>`.';

export async function add(typedName: string, options: FlintOptions & { fulfill: boolean }): Promise<void> {
  const config = readConfig(findRoot(options.path));
  connections.declared.checkNew(config, typedName);
  const { name, path } = await findFlint(typedName);
  if (path === config.root) throw new FlintError(`${name} is this Flint.`, 'Name another; `flint list` shows them.');
  await connections.declared.add(config.root, { name });
  if (options.fulfill) await connect(config.root, name, path);
  else print(`Declared ${name}. Say where it is with \`flint connection fulfill\`.`);
}

export async function fulfill(
  name: string | undefined,
  options: FlintOptions & { target?: string; all?: boolean },
): Promise<void> {
  const config = readConfig(findRoot(options.path));
  if ((name === undefined) !== Boolean(options.all)) {
    throw new FlintError('Say which connections to fulfill.', 'Give either the name of one, or --all.');
  }
  if (name !== undefined) return connect(config.root, connections.declared.find(config, name).name, options.target);
  const waiting = (await connections.list(config)).filter((link) => link.status !== 'fulfilled');
  if (waiting.length === 0) print('Every connection is fulfilled.');
  for (const link of waiting) await connect(config.root, link.name).catch(reportFailure);
}

async function connect(root: string, name: string, target?: string): Promise<void> {
  const path = await fulfilConnection(root, name, target);
  print(`Connected to ${name} at ${path}`);
  if (!isPresent({ path })) warn(`${path} has no flint.toml, so it is not a Flint.`);
}

export async function list(options: ListingOptions): Promise<void> {
  const links = await connections.list(readConfig(findRoot(options.path)));
  if (options.json) return printJson(links);
  print(links.length === 0 ? NONE : 'Connections:');
  for (const link of links) printLink(link, link.status, [link.path]);
  const count = links.filter((link) => link.status === 'unfulfilled').length;
  if (count > 0) print(`${count} unfulfilled. Run: flint connection fulfill --all`);
}

export async function status(options: ListingOptions): Promise<void> {
  const links = await connections.list(readConfig(findRoot(options.path)));
  const total = links.length;
  const valid = links.filter((link) => link.status === 'fulfilled').length;
  const fulfilled = links.filter((link) => link.status !== 'unfulfilled').length;
  if (options.json) return printJson({ total, valid, fulfilled, connections: links });
  if (total === 0) return print(NONE);
  for (const link of links) {
    const label = { fulfilled: '', unfulfilled: 'unfulfilled', missing: 'path missing' }[link.status];
    printLink(link, label, label ? [link.path] : []);
  }
  print(`${valid}/${total} connection(s) valid, ${fulfilled}/${total} fulfilled`);
}

export async function remove(name: string, options: FlintOptions): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const item = connections.declared.find(config, name);
  printRemoval(item.name, await connections.remove(config.root, item));
}

export function inbox(): void {
  printText(`The inbox is deprecated: Flints no longer send each other messages.

  To point at another Flint    flint connection add <name>
  To share notes               flint export build, then flint import add in the other Flint
  To send a message            use mail or chat

\`flint sync\` converts old connections, and moves what their inbox and outbox held to .flint/backups/.`);
}
