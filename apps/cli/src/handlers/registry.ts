import { existsSync } from 'node:fs';
import { FlintError } from '@flint/files/error';
import { resolveTypedPath } from '@flint/files/paths';
import { readConfig } from '@flint/workspace/config';
import { sameName } from '@flint/workspace/names';
import type { Reporter } from '@flint/workspace/plan';
import { isPresent, isRegistered, registerFlint } from '@flint/workspace/registry';
import {
  changeTags,
  findEntry,
  listFlintsUnder,
  scanForFlints,
  unregisterFlint,
  validateRegistry,
} from '@flint/workspace/registry-upkeep';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson, printTable } from '../output.ts';
import { MARKS, reporting } from '../reporter.ts';

export async function list({ path, tag, json }: ListingOptions & { tag?: string }): Promise<void> {
  const flints = (await listFlintsUnder(path))
    .filter(({ tags }) => tag === undefined || tags.some((each) => sameName(each, tag)))
    .map((flint) => ({
      name: flint.name,
      path: flint.path,
      type: flint.type,
      tags: flint.tags,
      description: flint.description ?? null,
      status: isPresent(flint) ? 'present' : 'missing',
    }));
  if (json) return printJson(flints);
  if (flints.length === 0)
    return print('No Flints found. Make one with `flint init`, or add one with `flint register`.');
  printTable(
    ['NAME', 'TYPE', 'TAGS', 'PATH'],
    flints.map((flint) => [
      flint.name,
      flint.type,
      flint.tags.join(', '),
      flint.status === 'present' ? flint.path : paint('red', `${flint.path} (missing)`),
    ]),
  );
}

export async function register(typed: string[], options: FlintOptions & { scan?: boolean }): Promise<void> {
  const base = resolveTypedPath(options.path ?? '.');
  const paths = typed.length > 0 ? typed.map((path) => resolveTypedPath(path, base)) : [base];
  await reporting(async (reporter) => {
    for (const path of options.scan ? paths.flatMap((folder) => scan(folder, reporter)) : paths) {
      await registerOne(path, reporter).catch(reporter.fail);
    }
  });
}

function scan(folder: string, reporter: Reporter): string[] {
  const roots = [...scanForFlints(folder, (path) => reporter.progress(`Looking in ${path}`))];
  if (!existsSync(folder)) reporter.fail(new FlintError(`${folder} does not exist.`, 'Give a folder to scan.'));
  else if (roots.length === 0) reporter.say('note', `There is no Flint in or below ${folder}.`);
  return roots;
}

async function registerOne(path: string, reporter: Reporter): Promise<void> {
  const root = findRoot(path);
  const { name } = readConfig(root);
  if (await registerFlint(root)) reporter.say('done', `Registered ${name} at ${root}`);
  else reporter.say('note', `${name} is already registered at ${root}`);
}

export async function unregister(nameOrPath: string | undefined, options: FlintOptions): Promise<void> {
  const named = resolveTypedPath(options.path ?? '.');
  const current = async (): Promise<string> =>
    !existsSync(named) || (await isRegistered(named)) ? named : findRoot(named);
  const { name, path } = await findEntry(nameOrPath ?? (await current()), named);
  await unregisterFlint(path);
  print(`Unregistered ${name}. Nothing in ${path} was touched.`);
}

export async function validate({ path, dryRun, json }: ListingOptions & { dryRun?: boolean }): Promise<void> {
  const checks = await validateRegistry({ under: path, dryRun });
  if (json) return printJson(checks);
  const was = dryRun ? 'would be' : 'was';
  for (const { name, path, status, problem } of checks) {
    const outcome = {
      valid: '',
      outdated: `: ${was} brought up to date`,
      duplicate: `: listed twice, ${was} removed`,
      missing: `: no Flint there, ${was} removed`,
      unreadable: `: kept, but ${problem}`,
    }[status];
    print(MARKS[status === 'valid' || status === 'outdated' ? 'done' : 'warning'], ` ${name} (${path})${outcome}`);
  }
  print(`${checks.length} checked.`);
}

export function tag(flint: string, added: string[], options: FlintOptions): Promise<void> {
  if (added.some((each) => each.trim() === '')) throw new FlintError('A tag cannot be empty.', 'Give a word.');
  return retag(flint, options, (tags) => [...tags, ...without(added, tags).map((each) => each.trim())]);
}

export function untag(flint: string, removed: string[], options: FlintOptions): Promise<void> {
  return retag(flint, options, (tags) => without(tags, removed));
}

function without(tags: string[], others: string[]): string[] {
  return tags.filter((each) => !others.some((other) => sameName(each, other)));
}

async function retag(flint: string, options: FlintOptions, change: (tags: string[]) => string[]): Promise<void> {
  const { name, path } = await findEntry(flint, resolveTypedPath(options.path ?? '.'));
  print(`Tags of ${name}: ${(await changeTags(path, change)).join(', ') || 'none'}`);
}
