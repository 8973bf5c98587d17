import { existsSync } from 'node:fs';
import { FlintError } from '@flint/files/error';
import { type FlintConfig, readConfig } from '@flint/workspace/config';
import { codebasesOfNuu } from '@flint/workspace/links/nuu-references';
import { addReference, fulfilReference, isOnDisk, type Reference, references } from '@flint/workspace/links/references';
import { sameName } from '@flint/workspace/names';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { print, printJson, warn } from '../output.ts';
import { askText } from '../prompts.ts';
import { printLink, printRemoval } from './links.ts';

type TypeOptions = FlintOptions & { type?: string };

const REMARKS = { fulfilled: null, unfulfilled: '(unfulfilled - no path configured)', missing: '(path not found)' };

export async function list(options: ListingOptions): Promise<void> {
  const links = await references.list(readConfig(findRoot(options.path)));
  if (options.json) return printJson(links);
  if (links.length === 0) return print('No references. Declare one with `flint workspace add <name>`.');
  print('Workspace references:');
  for (const link of links) printLink(link, link.type ?? '', [link.path, REMARKS[link.status]]);
}

export async function add(name: string, options: TypeOptions): Promise<void> {
  const added = await addReference(readConfig(findRoot(options.path)), name, options.type);
  print(`Declared ${added.name} (${added.type}). Say where it is with \`flint workspace fulfill\`.`);
}

export async function reference(name: string, path: string | undefined, options: TypeOptions): Promise<void> {
  if (path === undefined) return add(name, options);
  references.checkPath(path);
  const config = readConfig(findRoot(options.path));
  const { declared } = references;
  const item = declared.has(config, name)
    ? declared.find(config, name)
    : await addReference(config, name, options.type);
  if (options.type && options.type !== item.type) {
    throw new FlintError(`${item.name} is declared as ${item.type}.`, 'Leave out --type, or change it in flint.toml.');
  }
  await fulfilOne(config, item, path);
}

export async function fulfill(
  name: string | undefined,
  path: string | undefined,
  options: FlintOptions,
): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const waiting = (await references.list(config)).filter(({ status }) => status !== 'fulfilled');
  const names = name === undefined ? waiting.map((link) => link.name) : [name];
  if (names.length === 0) print('Every reference is fulfilled.');
  for (const each of names) {
    const item = references.declared.find(config, each);
    const what = isOnDisk(item) ? 'path' : 'address';
    const instead = `Pass the ${what}: flint workspace fulfill "${item.name}" <${what}>`;
    const answer =
      path ?? unquoted(await askText(`The ${what} of ${item.name} (${item.type}); empty skips it`, instead));
    if (answer !== '' || path !== undefined) await fulfilOne(config, item, answer);
  }
}

/** A folder that is dropped on a terminal arrives quoted for a shell, and no shell reads a prompt. */
function unquoted(answer: string): string {
  const quoted = /^(["'])(.*)\1$/.exec(answer)?.[2];
  if (quoted !== undefined) return quoted.replaceAll("'\\''", "'");
  return answer.startsWith('/') ? answer.replace(/\\(.)/g, '$1') : answer;
}

async function fulfilOne({ root }: FlintConfig, item: Reference, typed: string): Promise<void> {
  const path = await fulfilReference(root, item, typed);
  print(`${item.name} is at ${path}`);
  if (isOnDisk(item) && !existsSync(path)) warn(`${path} does not exist now, so ${item.name} is listed as missing.`);
}

export async function remove(name: string, options: FlintOptions): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const item = references.declared.find(config, name);
  printRemoval(item.name, await references.remove(config.root, item));
}

export async function resolveCodebase(name: string, options: FlintOptions): Promise<void> {
  const config = readConfig(findRoot(options.path));
  const link = (await references.list(config)).find((each) => sameName(each.name, name));
  const path = link?.path ?? codebasesOfNuu(config.root)?.find((each) => sameName(each.name, name))?.path;
  if (path === undefined) {
    const declared = references.declared.find(config, name).name;
    throw new FlintError(
      `${declared} has no path on this machine.`,
      `Run \`flint workspace fulfill "${declared}" <path>\`.`,
    );
  }
  print(path);
  if (link?.status === 'missing') warn(`${path} does not exist now.`);
}
