// References, repositories and connections: what a Flint points at outside itself.
import { homedir } from 'node:os';
import { sep } from 'node:path';
import { FlintError, type Result } from '@flint/api';
import { type Command, Option, type OptionValues } from 'commander';
import { addCommand, addGroup, addListing } from '../declare.ts';
import { MARKS, paint, print, printText } from '../output.ts';
import { callAndReport, perform, reportFailure } from '../perform.ts';
import { askText, confirm } from '../prompts.ts';

const LEVELS = { fulfilled: 'done', unfulfilled: 'todo', missing: 'warning' } as const;
const REMARKS = { fulfilled: null, unfulfilled: '(unfulfilled - no path configured)', missing: '(path not found)' };
const TYPE_HELP = 'codebase (the default), drive, api, database or service';
const NONE = 'No connections. Add one with `flint connection add <name>`.';
const INBOX = `The inbox is deprecated: Flints no longer send each other messages.

  To point at another Flint    flint connection add <name>
  To share notes               flint export build, then flint import add in the other Flint
  To send a message            use mail or chat

\`flint sync\` converts old connections, and moves what their inbox and outbox held to .flint/backups/.`;

export function addCommands(program: Command): void {
  const about = 'Link code, drives and services, and copy repositories';
  const workspace = addGroup(program, 'workspace', about, 'reference Backend ~/code/backend', 'list');
  addReferenceCommands(workspace);
  addRepositoryCommands(workspace, 'repo', 'repository', 'Workspace/Repositories/');
  addRepositoryCommands(workspace, 'referencerepo', 'source repository', 'Workspace/Sources/Repositories/');
  addConnectionCommands(
    addGroup(program, 'connection', 'Point this Flint at other Flints', 'add "Field Notes"', 'status'),
  );
  addCommand(program, 'inbox [anything...]', 'Explain what replaced the inbox')
    .allowUnknownOption()
    .action(() => printText(INBOX));
}

function addReferenceCommands(group: Command): void {
  const add = addCommand.bind(null, group);
  addListing(group, 'list', 'List the references, and where each is on this machine').action((flags) =>
    perform('references.list', flags, (links) => {
      print(
        links.length > 0 ? 'Workspace references:' : 'No references. Declare one with `flint workspace add <name>`.',
      );
      for (const link of links) printLink(link, link.type ?? '', [link.path, REMARKS[link.status]]);
    }),
  );
  add('add <name>', 'Declare a reference in flint.toml', 'Assets --type drive')
    .option('--type <type>', TYPE_HELP)
    .action((name, flags) => perform('references.add', { name, ...flags }, printPlace));
  const examples = ['Monorepo ~/code/main', 'DevDB localhost:5432/dev', ''];
  const aboutFulfill = 'Say where a reference is on this machine; asks for what is not given';
  add('fulfill [name] [path]', aboutFulfill, ...examples).action(fulfillReferences);
  add('reference <name> [path]', 'Declare a reference and fulfill it in one step', 'Monorepo ~/code/main')
    .option('--type <type>', TYPE_HELP)
    .action(async (name, path, flags) =>
      printPlace(await callAndReport('references.add', { name, path, type: flags.type }, flags.path)),
    );
  add('remove <name>', 'Remove a reference; a note that you wrote in is backed up', 'Assets').action((name, flags) =>
    perform('references.remove', { name, ...flags }, printRemoval),
  );
}

function addRepositoryCommands(group: Command, word: 'repo' | 'referencerepo', noun: string, folder: string): void {
  const source = word === 'referencerepo';
  const add = addCommand.bind(null, group);
  const example = 'api https://github.com/owner/api';
  add(`add${word} <name> <url>`, `Copy a ${noun} into ${folder} and declare it`, example).action((name, url, flags) =>
    perform('repositories.add', { name, url, source, ...flags }),
  );
  addListing(group, `list${word}`, `List each ${noun}, and whether it is cloned`).action((flags) =>
    perform('repositories.list', { source, ...flags }, (copies) => {
      if (copies.length === 0) print(`None. Add one with \`flint workspace add${word} <name> <url>\`.`);
      for (const { name, url, status } of copies) {
        const isCloned = status === 'cloned';
        print(MARKS[isCloned ? 'done' : 'todo'], ` ${name}`, isCloned ? '  ' : ' (not cloned)  ', paint('dim', url));
      }
    }),
  );
  add(`update${word} <name>`, `Replace the copy of a ${noun} with the latest`, 'api').action((name, flags) =>
    perform('repositories.update', { name, source, ...flags }),
  );
  add(`remove${word} <name>`, `Remove a ${noun} and its copy`, 'api --force')
    .option('-f, --force', 'do not ask first')
    .action(async (name, { force, path }) => {
      const copy = await perform('repositories.show', { name, source, path });
      const question = `Remove ${copy.name} and its copy in ${copy.folder}?`;
      const isWanted = force || (await confirm(question, 'Pass --force to remove it.'));
      return isWanted ? perform('repositories.remove', { name, source, path }) : print('Nothing was removed.');
    });
}

function addConnectionCommands(group: Command): void {
  const add = addCommand.bind(null, group);
  add('add <name>', 'Connect to a registered Flint', '"Field Notes"')
    .option('--no-fulfill', 'only declare it')
    .action((name, flags) => perform('connections.add', { name, ...flags }, printConnected));
  addListing(group, 'list', 'List the connections, and where each is on this machine').action((flags) =>
    perform('connections.list', flags, (links) => {
      print(links.length === 0 ? NONE : 'Connections:');
      for (const link of links) printLink(link, link.status, [link.path]);
      const count = links.filter((link) => link.status === 'unfulfilled').length;
      if (count > 0) print(`${count} unfulfilled. Run: flint connection fulfill --all`);
    }),
  );
  const examples = ['"Field Notes" --target ~/notes/field', '--all'];
  add('fulfill [name]', 'Say where a connected Flint is; the registry is asked by default', ...examples)
    .option('--target <path>', 'where that Flint is')
    .addOption(new Option('--all', 'every connection that is unfulfilled or whose path is gone').conflicts('target'))
    .action(fulfillConnections);
  addListing(group, 'status', 'Check that every connection leads somewhere').action((flags) =>
    perform('connections.status', flags, ({ total, valid, fulfilled, connections }) => {
      for (const link of connections) {
        const label = { fulfilled: '', unfulfilled: 'unfulfilled', missing: 'path missing' }[link.status];
        printLink(link, label, label ? [link.path] : []);
      }
      print(total === 0 ? NONE : `${valid}/${total} connection(s) valid, ${fulfilled}/${total} fulfilled`);
    }),
  );
  add('remove <name>', 'Remove a connection; a note that you wrote in is backed up', '"Field Notes"').action(
    (name, flags) => perform('connections.remove', { name, ...flags }, printRemoval),
  );
}

async function fulfillReferences(given: string | undefined, path: string | undefined, flags: OptionValues) {
  const waiting = (await perform('references.list', flags)).filter(({ status }) => status !== 'fulfilled');
  const names = given === undefined ? waiting.map((link) => link.name) : [given];
  if (names.length === 0) print('Every reference is fulfilled.');
  for (const name of names) {
    const answer = path ?? (await askForPlace(await perform('references.show', { name, ...flags })));
    if (answer !== undefined) printPlace(await callAndReport('references.fulfill', { name, path: answer }, flags.path));
  }
}

async function askForPlace({ name, type, isOnDisk }: Result<'references.show'>): Promise<string | undefined> {
  const what = isOnDisk ? 'path' : 'address';
  const instead = `Pass the ${what}: flint workspace fulfill "${name}" <${what}>`;
  const answer = await askText(`The ${what} of ${name} (${type}); empty skips it`, instead);
  // A folder that is dropped on a terminal arrives quoted for a shell, and no shell reads a prompt.
  const quoted = /^(["'])(.*)\1$/.exec(answer)?.[2]?.replaceAll("'\\''", "'");
  return (quoted ?? (answer.startsWith('/') ? answer.replace(/\\(.)/g, '$1') : answer)) || undefined;
}

async function fulfillConnections(name: string | undefined, { all = false, target, path }: OptionValues) {
  if ((name === undefined) !== all)
    throw new FlintError('Say which connections to fulfill.', 'Give either the name of one, or --all.');
  const connect = (name: string) => perform('connections.fulfill', { name, target, path }, printConnected);
  if (name !== undefined) return connect(name);
  const waiting = (await perform('connections.list', { path })).filter((link) => link.status !== 'fulfilled');
  if (waiting.length === 0) print('Every connection is fulfilled.');
  for (const link of waiting) await connect(link.name).catch(reportFailure);
}

function printPlace({ name, type, path }: Result<'references.add'>): void {
  if (path) print(`${name} is at ${path}`);
  else print(`Declared ${name} (${type}). Say where it is with \`flint workspace fulfill\`.`);
}

function printConnected({ name, path }: Result<'connections.add'>): void {
  if (path) print(`Connected to ${name} at ${path}`);
  else print(`Declared ${name}. Say where it is with \`flint connection fulfill\`.`);
}

/** Prints one line for the link, and under it each of the details that is given. */
function printLink(link: Result<'references.list'>[number], label: string, details: (string | null)[]): void {
  print('  ', MARKS[LEVELS[link.status]], ` ${link.name}`, label && ` (${label})`);
  for (const detail of details) if (detail) print('      ', paint('dim', shortened(detail)));
}

function shortened(path: string): string {
  const home = homedir();
  return (path + sep).startsWith(home + sep) ? `~${path.slice(home.length)}` : path;
}

function printRemoval({ name, backup }: Result<'references.remove'>): void {
  print(`Removed ${name}.`);
  if (backup) print(`What you wrote about it is in ${backup}`);
}
