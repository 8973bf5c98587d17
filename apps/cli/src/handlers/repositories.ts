import { readConfig } from '@flint/workspace/config';
import { repositories, sourceRepositories } from '@flint/workspace/repositories/repository-list';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson } from '../output.ts';
import { confirm } from '../prompts.ts';
import { MARKS, reporting } from '../reporter.ts';

const LISTS = { repo: repositories, referencerepo: sourceRepositories };
type Word = keyof typeof LISTS;

export async function add(word: Word, name: string, url: string, options: FlintOptions): Promise<void> {
  const config = readConfig(findRoot(options.path));
  await reporting(async (reporter) => {
    reporter.say('done', `Cloned ${url} into ${await LISTS[word].add(config, name, url, reporter)}`);
  });
}

export function list(word: Word, options: ListingOptions): void {
  const copies = LISTS[word].list(readConfig(findRoot(options.path)));
  if (options.json) printJson(copies);
  else if (copies.length === 0) print(`None. Add one with \`flint workspace add${word} <name> <url>\`.`);
  for (const { name, url, status } of options.json ? [] : copies) {
    const isCloned = status === 'cloned';
    print(MARKS[isCloned ? 'done' : 'todo'], ` ${name}`, isCloned ? '  ' : ' (not cloned)  ', paint('dim', url));
  }
}

export async function update(word: Word, name: string, options: FlintOptions): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const repository = LISTS[word].declared.find(config, name);
  await reporting(async (reporter) => {
    await LISTS[word].fetch(config.root, repository, reporter);
    reporter.say('done', `Updated ${repository.name} from ${repository.url}`);
  });
}

export async function remove(word: Word, name: string, options: FlintOptions & { force?: boolean }): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const list = LISTS[word];
  const repository = list.declared.find(config, name);
  const question = `Remove ${repository.name} and its copy in ${list.folderOf(repository.name)}?`;
  if (!options.force && !(await confirm(question, 'Pass --force to remove it.'))) return print('Nothing was removed.');
  await reporting(async (reporter) => {
    await list.remove(config.root, repository, reporter);
    reporter.say('done', `Removed ${repository.name}`);
  });
}
