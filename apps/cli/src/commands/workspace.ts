import type { Command } from 'commander';
import { addCommand, addGroup, addListing } from './declare.ts';

const references = () => import('../handlers/references.ts');
const repositories = () => import('../handlers/repositories.ts');
const TYPE_HELP = 'codebase (the default), drive, api, database or service';

export function addWorkspaceCommands(program: Command): void {
  const workspace = addGroup(program, 'workspace', 'Link code, drives and services, and copy repositories', [
    'flint workspace reference Backend ~/code/backend',
    'flint workspace list',
  ]);

  addListing(workspace, 'list', 'List the references, and where each is on this machine', [
    'flint workspace list',
  ]).action(async (options) => (await references()).list(options));

  addCommand(workspace, 'add <name>', 'Declare a reference in flint.toml', ['flint workspace add Assets --type drive'])
    .option('--type <type>', TYPE_HELP)
    .action(async (name, options) => (await references()).add(name, options));

  addCommand(
    workspace,
    'fulfill [name] [path]',
    'Say where a reference is on this machine; asks for what is not given',
    [
      'flint workspace fulfill Monorepo ~/code/main',
      'flint workspace fulfill DevDB localhost:5432/dev',
      'flint workspace fulfill',
    ],
  ).action(async (name, path, options) => (await references()).fulfill(name, path, options));

  addCommand(workspace, 'reference <name> [path]', 'Declare a reference and fulfill it in one step', [
    'flint workspace reference Monorepo ~/code/main',
  ])
    .option('--type <type>', TYPE_HELP)
    .action(async (name, path, options) => (await references()).reference(name, path, options));

  addCommand(workspace, 'remove <name>', 'Remove a reference; a note that you wrote in is backed up', [
    'flint workspace remove Assets',
  ]).action(async (name, options) => (await references()).remove(name, options));

  addRepositoryCommands(workspace, 'repo', 'repository', 'Workspace/Repositories/');
  addRepositoryCommands(workspace, 'referencerepo', 'source repository', 'Workspace/Sources/Repositories/');
}

function addRepositoryCommands(workspace: Command, word: 'repo' | 'referencerepo', noun: string, folder: string): void {
  addCommand(workspace, `add${word} <name> <url>`, `Copy a ${noun} into ${folder} and declare it`, [
    `flint workspace add${word} api https://github.com/owner/api`,
  ]).action(async (name, url, options) => (await repositories()).add(word, name, url, options));

  addListing(workspace, `list${word}`, `List each ${noun}, and whether it is cloned`, [
    `flint workspace list${word}`,
  ]).action(async (options) => (await repositories()).list(word, options));

  addCommand(workspace, `update${word} <name>`, `Replace the copy of a ${noun} with the latest`, [
    `flint workspace update${word} api`,
  ]).action(async (name, options) => (await repositories()).update(word, name, options));

  addCommand(workspace, `remove${word} <name>`, `Remove a ${noun} and its copy`, [
    `flint workspace remove${word} api --force`,
  ])
    .option('-f, --force', 'do not ask first')
    .action(async (name, options) => (await repositories()).remove(word, name, options));
}
