import { findRoot, readConfig, repositories, sourceRepositories } from '@flint/workspace';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson } from '../output.ts';
import { confirm } from '../prompts.ts';
import { MARKS, reporting } from '../reporter.ts';

const SHELVES = { repo: repositories, referencerepo: sourceRepositories };
type Word = keyof typeof SHELVES;

export async function add(word: Word, name: string, url: string, options: FlintOptions): Promise<void> {
  const config = readConfig(findRoot(options.path));
  await reporting(async (reporter) => {
    reporter.say('done', `Cloned ${url} into ${await SHELVES[word].add(config, name, url, reporter)}`);
  });
}

export function list(word: Word, options: ListingOptions): void {
  const copies = SHELVES[word].list(readConfig(findRoot(options.path)));
  if (options.json) printJson(copies);
  else if (copies.length === 0) print(`None. Add one with \`flint workspace add${word} <name> <url>\`.`);
  for (const { name, url, status } of options.json ? [] : copies) {
    const isCloned = status === 'cloned';
    print(MARKS[isCloned ? 'done' : 'todo'], ` ${name}`, isCloned ? '  ' : ' (not cloned)  ', paint('dim', url));
  }
}

export async function update(word: Word, name: string, options: FlintOptions): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const repository = SHELVES[word].declared.find(config, name);
  await reporting(async (reporter) => {
    await SHELVES[word].fetch(config.root, repository, reporter);
    reporter.say('done', `Updated ${repository.name} from ${repository.url}`);
  });
}

export async function remove(word: Word, name: string, options: FlintOptions & { force?: boolean }): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const shelf = SHELVES[word];
  const repository = shelf.declared.find(config, name);
  const question = `Remove ${repository.name} and its copy in ${shelf.folderOf(repository.name)}?`;
  if (!options.force && !(await confirm(question, 'Pass --force to remove it.'))) return print('Nothing was removed.');
  await reporting(async (reporter) => {
    await shelf.remove(config.root, repository, reporter);
    reporter.say('done', `Removed ${repository.name}`);
  });
}
