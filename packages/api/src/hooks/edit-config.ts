import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { editToml } from '@flint/files/toml-edit';
import { parseToml, type TomlTable } from '@flint/files/toml-parse';
import type { Hook } from '@flint/hooks/config/model';
import { CONFIG_FILE, parseConfig, withDatesAsText, workOf } from '@flint/hooks/config/parse';
import { Place } from '@flint/hooks/config/places';
import {
  type TablePlace,
  tableText,
  withKey,
  withOtherTable,
  withoutTable,
  withTable,
} from '@flint/hooks/config/table-text';
import { configText, loadConfig } from '@flint/vault/config-file';
import { allOf, findHook, type HookInfo, infoOf } from '@flint/vault/list-hooks';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';

const AGAIN = { added: 'add', changed: 'save', previewed: 'preview' };

type Hooks = Record<string, TomlTable | TomlTable[]>;

/** Takes the table at `old` out, puts `next` in, or both. */
interface Swap {
  old?: TablePlace;
  next?: { on: string; table: TomlTable };
}

/** A hook's table as it is written, without defaults. `revision` changes whenever the table does. */
export interface WrittenHook {
  on: string;
  keys: TomlTable;
  revision: string;
}

/**
 * The keys of a hook as the configuration spells them, which its own validator checks. A key that is null is left out,
 * since TOML has no null and a listing gives one for a key that is not set.
 */
export const hookKeys = z.pipe(
  z.optional(z.record(z.string(), z.unknown())),
  z.transform((keys): TomlTable => Object.fromEntries(Object.entries(keys ?? {}).filter(([, value]) => value != null))),
);

export function writtenHook(root: string, name: string): WrittenHook {
  const { on, index } = placeOf(root, name);
  const hooks = parseToml(configText(root), CONFIG_FILE).hooks as TomlTable;
  const keys = withDatesAsText([hooks[on]].flat()[index]) as TomlTable;
  return { on, keys, revision: hashOf(JSON.stringify([on, keys])).slice(0, 16) };
}

/** Throws if the hook's table has changed since it had this revision. Without a revision it checks nothing. */
export function requireRevision(root: string, name: string, revision: string | undefined): void {
  if (revision === undefined || revision === writtenHook(root, name).revision) return;
  throw new FlintError(
    `${name} was changed in ${CONFIG_FILE} meanwhile, so nothing was done.`,
    'Load it again, then repeat this.',
    { code: 'conflict' },
  );
}

/** The hook that these keys would make. Nothing is written. */
export function draftHook(on: string, keys: TomlTable): Hook {
  const [hook] = allOf(parseConfig(tableText(on, checkedTable(on, keys, 'previewed'))));
  if (hook) return hook;
  throw invalidInput(`"${on}" makes no hook.`, 'Name an event, such as FileChanged.');
}

/** Adds a table with these keys, as the configuration spells them, at the end of flint-hooks.toml. */
export async function addHook(root: string, on: string, keys: TomlTable): Promise<HookInfo> {
  const table = checkedTable(on, keys, 'added');
  let index = 0;
  await swap(root, () => {
    const existing = allOf(loadConfig(root));
    checkNameIsFree(existing, table);
    index = existing.filter((hook) => hook.on === on && hook.index !== undefined).length;
    return { next: { on, table } };
  });
  const added = allOf(loadConfig(root)).find((hook) => hook.on === on && hook.index === index);
  if (added) return infoOf(added, root);
  throw new FlintError(`${CONFIG_FILE} was changed by something else meanwhile.`, 'See `flint hooks list`.', {
    code: 'conflict',
  });
}

/** Gives a hook these keys in place of all that it has. Unless they name it anew, it keeps its name and so its runs. */
export async function replaceHook(
  root: string,
  name: string,
  on: string,
  keys: TomlTable,
  revision?: string,
): Promise<HookInfo> {
  requireRevision(root, name, revision);
  const table = checkedTable(on, { ...keys, name: keys.name ?? name }, 'changed');
  const others = allOf(loadConfig(root)).filter((hook) => hook.name !== name);
  checkNameIsFree(others, table);
  await nameLaterTwins(root, name);
  await swap(root, () => {
    requireRevision(root, name, revision);
    return { old: placeOf(root, name), next: { on, table } };
  });
  return infoOf(findHook(loadConfig(root), String(table.name)), root);
}

export async function removeHook(root: string, name: string): Promise<HookInfo> {
  const hook = findHook(loadConfig(root), name);
  await nameLaterTwins(root, name);
  await swap(root, () => ({ old: placeOf(root, name) }));
  return infoOf(hook, root);
}

export async function setHookEnabled(root: string, name: string, enabled: boolean): Promise<HookInfo> {
  const hook = findHook(loadConfig(root), name);
  if (hook.enabled !== enabled) await setKey(root, name, 'enabled', enabled);
  return infoOf({ ...hook, enabled }, root);
}

/** Unnamed hooks with one event and command are numbered, so without a name the next would take over this one's history. */
async function nameLaterTwins(root: string, name: string): Promise<void> {
  const config = loadConfig(root);
  const hook = findHook(config, name);
  for (const twin of allOf(config).filter((other) => isLaterTwin(other, hook))) {
    await setKey(root, twin.name, 'name', twin.name);
  }
}

function setKey(root: string, name: string, key: string, value: string | boolean): Promise<void> {
  let place: TablePlace;
  const change = (data: TomlTable): void => {
    place ??= placeOf(root, name);
    Object.assign([(data.hooks as Hooks)[place.on]].flat()[place.index] ?? {}, { [key]: value });
  };
  return editToml(join(root, CONFIG_FILE), change, { rewrite: (text) => withKey(text, place, key, value) });
}

/** `plan` is called under the file's lock, so the place that it finds is still right when it is edited. */
function swap(root: string, plan: () => Swap): Promise<void> {
  let planned: Swap;
  const change = (data: TomlTable): void => {
    planned ??= plan();
    const hooks = { ...(data.hooks as Hooks) };
    swapInData(hooks, planned);
    if (Object.keys(hooks).length > 0 || Place.topOf(configText(root)).at('hooks').entry.header) data.hooks = hooks;
    else delete data.hooks;
  };
  return editToml(join(root, CONFIG_FILE), change, { rewrite: (text) => swapInText(text, planned) });
}

function swapInData(hooks: Hooks, { old, next }: Swap): void {
  if (old) {
    const tables = hooks[old.on] ?? [];
    const others = [tables].flat().toSpliced(old.index, 1);
    if (old.on === next?.on) hooks[old.on] = Array.isArray(tables) ? tables.with(old.index, next.table) : next.table;
    else if (others.length > 0) hooks[old.on] = others;
    else delete hooks[old.on];
  }
  if (next && next.on !== old?.on) hooks[next.on] = [hooks[next.on] ?? [], next.table].flat();
}

function swapInText(text: string, { old, next }: Swap): string {
  // For another event too, the table is first replaced, which gives its comments lines of their own.
  const replaced = old && next ? withOtherTable(text, old, next.table) : text;
  if (old?.on === next?.on) return replaced;
  const rest = old ? withoutTable(replaced, old) : replaced;
  return next ? withTable(rest, next.on, next.table) : rest;
}

function placeOf(root: string, name: string): TablePlace {
  const { on, index } = findHook(loadConfig(root), name);
  if (index !== undefined) return { on, index };
  throw invalidInput(
    `${name} is a hook by its file's name, and is not in ${CONFIG_FILE}.`,
    'To switch it off, rename the file so that it ends in .disabled.',
  );
}

function isLaterTwin(other: Hook, hook: Hook): boolean {
  const isLater = hook.index !== undefined && other.index !== undefined && other.index > hook.index;
  return isLater && other.on === hook.on && workOf(other) === workOf(hook);
}

function checkNameIsFree(others: { name: string }[], table: TomlTable): void {
  if (!others.some(({ name }) => name === table.name)) return;
  throw invalidInput(`There is already a hook named "${table.name}".`, 'Choose another name.');
}

function checkedTable(on: string, keys: TomlTable, verb: keyof typeof AGAIN): TomlTable {
  const given = Object.entries({ name: undefined, description: undefined, matcher: undefined, ...keys });
  const table: TomlTable = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  try {
    parseConfig(tableText(on, table));
    return table;
  } catch (error) {
    if (!(error instanceof FlintError)) throw error;
    // The parser names lines of the text made here, which is in no file, so those numbers are taken out.
    const mistakes = error.message.replace(/^.*/, '').replace(/^ {2}line \d+, \[\[.*?\]\][:,] /gm, '  ');
    throw invalidInput(`The hook was not ${verb}:${mistakes}`, `Correct that, then ${AGAIN[verb]} it again.`);
  }
}
