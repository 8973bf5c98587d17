import type { Result } from '@flint/api';
import type { Command } from 'commander';
import { paint, print, printJson } from '../output.ts';
import { printLink, printRemoval } from '../print-links.ts';
import { askText, confirm } from '../prompts.ts';
import { MARKS, perform } from '../reporter.ts';
import { addCommand, addGroup, addListing, type FlintOptions, type ListingOptions } from './declare.ts';

const REMARKS = { fulfilled: null, unfulfilled: '(unfulfilled - no path configured)', missing: '(path not found)' };
const TYPE_HELP = 'codebase (the default), drive, api, database or service';

export function addWorkspaceCommands(program: Command): void {
  const workspace = addGroup(program, 'workspace', 'Link code, drives and services, and copy repositories', [
    'flint workspace reference Backend ~/code/backend',
    'flint workspace list',
  ]);

  addListing(workspace, 'list', 'List the references, and where each is on this machine', [
    'flint workspace list',
  ]).action(list);

  addCommand(workspace, 'add <name>', 'Declare a reference in flint.toml', ['flint workspace add Assets --type drive'])
    .option('--type <type>', TYPE_HELP)
    .action((name, options) => add(name, undefined, options));

  addCommand(
    workspace,
    'fulfill [name] [path]',
    'Say where a reference is on this machine; asks for what is not given',
    [
      'flint workspace fulfill Monorepo ~/code/main',
      'flint workspace fulfill DevDB localhost:5432/dev',
      'flint workspace fulfill',
    ],
  ).action(fulfill);

  addCommand(workspace, 'reference <name> [path]', 'Declare a reference and fulfill it in one step', [
    'flint workspace reference Monorepo ~/code/main',
  ])
    .option('--type <type>', TYPE_HELP)
    .action(add);

  addCommand(workspace, 'remove <name>', 'Remove a reference; a note that you wrote in is backed up', [
    'flint workspace remove Assets',
  ]).action((name, options) => perform('references.remove', { name }, options).then(printRemoval));

  addRepositoryCommands(workspace, 'repo', 'repository', 'Workspace/Repositories/');
  addRepositoryCommands(workspace, 'referencerepo', 'source repository', 'Workspace/Sources/Repositories/');
}

function addRepositoryCommands(workspace: Command, word: 'repo' | 'referencerepo', noun: string, folder: string): void {
  const source = word === 'referencerepo';
  addCommand(workspace, `add${word} <name> <url>`, `Copy a ${noun} into ${folder} and declare it`, [
    `flint workspace add${word} api https://github.com/owner/api`,
  ]).action((name, url, options) => perform('repositories.add', { name, url, source }, options));

  addListing(workspace, `list${word}`, `List each ${noun}, and whether it is cloned`, [
    `flint workspace list${word}`,
  ]).action(async (options) => {
    const copies = await perform('repositories.list', { source }, options);
    if (options.json) return printJson(copies);
    if (copies.length === 0) print(`None. Add one with \`flint workspace add${word} <name> <url>\`.`);
    for (const { name, url, status } of copies) {
      const isCloned = status === 'cloned';
      print(MARKS[isCloned ? 'done' : 'todo'], ` ${name}`, isCloned ? '  ' : ' (not cloned)  ', paint('dim', url));
    }
  });

  addCommand(workspace, `update${word} <name>`, `Replace the copy of a ${noun} with the latest`, [
    `flint workspace update${word} api`,
  ]).action((name, options) => perform('repositories.update', { name, source }, options));

  addCommand(workspace, `remove${word} <name>`, `Remove a ${noun} and its copy`, [
    `flint workspace remove${word} api --force`,
  ])
    .option('-f, --force', 'do not ask first')
    .action(async (name, options) => {
      const copy = await perform('repositories.show', { name, source }, options);
      const question = `Remove ${copy.name} and its copy in ${copy.folder}?`;
      const isWanted = options.force || (await confirm(question, 'Pass --force to remove it.'));
      return isWanted ? perform('repositories.remove', { name, source }, options) : print('Nothing was removed.');
    });
}

async function list(options: ListingOptions): Promise<void> {
  const links = await perform('references.list', {}, options);
  if (options.json) return printJson(links);
  print(links.length === 0 ? 'No references. Declare one with `flint workspace add <name>`.' : 'Workspace references:');
  for (const link of links) printLink(link, link.type ?? '', [link.path, REMARKS[link.status]]);
}

async function add(name: string, path: string | undefined, options: FlintOptions & { type?: string }): Promise<void> {
  printPlace(await perform('references.add', { name, path, type: options.type }, options));
}

function printPlace({ name, type, path }: Result<'references.add'>): void {
  print(
    path ? `${name} is at ${path}` : `Declared ${name} (${type}). Say where it is with \`flint workspace fulfill\`.`,
  );
}

async function fulfill(given: string | undefined, path: string | undefined, options: FlintOptions): Promise<void> {
  const waiting = (await perform('references.list', {}, options)).filter(({ status }) => status !== 'fulfilled');
  const names = given === undefined ? waiting.map((link) => link.name) : [given];
  if (names.length === 0) print('Every reference is fulfilled.');
  for (const name of names) {
    const answer = path ?? (await askForPlace(await perform('references.show', { name }, options)));
    if (answer !== undefined) printPlace(await perform('references.fulfill', { name, path: answer }, options));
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
