import { posix } from 'node:path';
import { hashOf } from '@flint/files/hash';
import { nearestOrAll } from '@flint/files/nearest-word';
import { parseToml, type TomlTable } from '@flint/files/toml-parse';
import { isIgnoredPath } from '@flint/notes/names';
import { isTable } from '@flint/notes/values';
import { readsTasks } from '../events/all.ts';
import { runsHere } from '../match/judge.ts';
import { type HookTable, readEventHook, readOperationHook } from './hook-table.ts';
import type { Hook, HooksConfig, RuntimeSettings } from './model.ts';
import { NoteScope } from './note-scope.ts';
import { Place } from './places.ts';
import { runtimeSchema } from './schema.ts';

export const CONFIG_FILE = 'flint-hooks.toml';
const SECTIONS = ['hooks', 'runtime'];

/** Where a Flint's notes are. Mistakes in its hooks do not stand in the way. */
export function parseNoteScope(text: string): NoteScope {
  const { runtime } = parseToml(text, CONFIG_FILE);
  const top = Place.topOf(text);
  const settings = readRuntimeSettings(runtime, top);
  top.throwMistakes(CONFIG_FILE);
  return new NoteScope(settings);
}

/** Throws one error that lists every mistake. `host` is the name of the machine that the hooks are to run on. */
export function parseConfig(text: string, host = ''): HooksConfig {
  const data = withDatesAsText(parseToml(text, CONFIG_FILE)) as TomlTable;
  const top = Place.topOf(text);
  for (const key of Object.keys(data).filter((each) => !SECTIONS.includes(each))) {
    top.report(key, `unknown key "${key}". ${nearestOrAll(key, SECTIONS)}`);
  }
  const runtime = readRuntimeSettings(data.runtime, top);
  const { hooks: section = {} } = data;
  if (!isTable(section)) top.report('hooks', 'each hook needs its event, as in [[hooks.FileChanged]].');

  const headerLine = ({ place }: HookTable): number => place.entry.header?.line ?? 0;
  const tables = Object.entries(isTable(section) ? section : {})
    .flatMap(([on, value]) =>
      [value].flat().map((table, index) => ({ on, index, table, host, place: top.hook(on, index) })),
    )
    .sort((a, b) => headerLine(a) - headerLine(b));
  const hooks: Hook[] = [];
  for (const source of tables) {
    const hook = source.on.includes(':') ? readOperationHook(source) : readEventHook(source);
    if (hook?.name && hooks.some(({ name }) => name === hook.name)) {
      source.place.report('name', `an earlier hook is also named "${hook.name}". Give each its own name.`);
    }
    if (hook) hooks.push(hook);
  }
  top.throwMistakes(CONFIG_FILE);
  deriveNames(hooks);
  const eventHooks = hooks.filter((hook) => 'events' in hook);
  return {
    runtime: { ...runtime, tasks: eventHooks.some((hook) => readsTasks(hook.events) && runsHere(hook)) },
    eventHooks: eventHooks.sort((a, b) => b.conditions.length - a.conditions.length),
    operationHooks: hooks.filter((hook) => 'async' in hook),
  };
}

/** `due = 2026-01-02` is a date to TOML, and must match the text that a note holds. */
export function withDatesAsText(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString().replace(/(?:T00:00:00)?\.000Z$/, '');
  if (typeof value === 'bigint') return String(value);
  if (Array.isArray(value)) return value.map(withDatesAsText);
  if (!isTable(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withDatesAsText(item)]));
}

/**
 * Names the hooks that have no name, from event and command or actions alone, so that editing any other key keeps a hook's
 * queue and history. Stored runs refer to these names: the formula must not change.
 */
function deriveNames(hooks: Hook[]): void {
  const taken = new Set(hooks.map((hook) => hook.name));
  for (const hook of hooks.filter(({ name }) => name === '')) {
    const program =
      ('actions' in hook ? hook.actions[0]?.kind : undefined) ??
      hook.command.match(/[^/]+(?=\.(?:[cm]?[jt]s|py|sh|rb|lua)\b)/)?.[0] ??
      hook.command.trim().split(/\s/)[0];
    const words = `${hook.on} ${program?.slice(0, 24)}`.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
    const digest = hashOf(`${hook.on}\n${workOf(hook)}`).slice(0, 6);
    const base = [...words, digest].join('-');
    hook.name = base;
    for (let count = 2; taken.has(hook.name); count++) hook.name = `${base}-${count}`;
    taken.add(hook.name);
  }
}

/** Equal for two hooks that do the same. */
export function workOf(hook: Hook): string {
  return 'actions' in hook && hook.actions.length > 0
    ? JSON.stringify(hook.actions.map(({ keys }) => keys))
    : hook.command;
}

function readRuntimeSettings(table: unknown, top: Place): Omit<RuntimeSettings, 'tasks'> {
  const place = top.at('runtime', '[runtime]');
  const keys = place.check(runtimeSchema, table ?? {}) ?? {};
  const { watch = 'Mesh', ignore = [], settle = 0, poll, body_tags: bodyTags = false, notify } = keys;
  const folders = [...new Set([watch].flat().map((folder) => posix.normalize(folder).replace(/(?<=.)\/$/, '')))];
  for (const folder of folders.filter((each) => each !== '.')) {
    if (/^(?:\/|\\\\|[A-Za-z]:[/\\]|~\/|\.\.(?:\/|$))/.test(folder)) {
      place.report('watch', `"${folder}" is outside the Flint. Make a symlink to it in the Flint and watch that.`);
    } else if (folder.includes('*')) {
      place.report('watch', `"${folder}" is a glob. Name a folder; all below it is watched.`);
    } else if (isIgnoredPath(folder)) {
      place.report('watch', `"${folder}" is always ignored. Give the folder another name.`);
    }
  }
  const isInsideAnother = (folder: string): boolean =>
    folders.some((outer) => outer !== folder && (outer === '.' || folder.startsWith(`${outer}/`)));
  const outermost = folders.filter((folder) => !isInsideAnother(folder));
  return { watch: outermost, ignore: [ignore].flat(), settle, poll, bodyTags, notify };
}
