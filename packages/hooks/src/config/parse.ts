import { nearestOrAll } from '@flint/files/nearest-word';
import { parseToml } from '@flint/files/toml-parse';
import type { TomlTable } from '@flint/files/toml-read';
import { readsTasks } from '../events/all.ts';
import { runsHere } from '../match/judge.ts';
import { deriveNames } from './hook-names.ts';
import { type HookTable, readEventHook, readOperationHook } from './hook-table.ts';
import { isTable } from './is-table.ts';
import { Mistakes } from './mistakes.ts';
import type { EventHook, HooksConfig, OperationHook } from './model.ts';
import { NoteScope } from './note-scope.ts';
import { placesIn } from './places.ts';
import { readRuntimeSettings } from './runtime-settings.ts';

export const CONFIG_FILE = 'flint-hooks.toml';
const SECTIONS = ['hooks', 'runtime'];

/** Where a Flint's notes are. Mistakes in its hooks do not stand in the way. */
export function parseNoteScope(text: string): NoteScope {
  const mistakes = new Mistakes();
  const settings = readRuntimeSettings(parseToml(text, CONFIG_FILE).runtime, placesIn(text)(['runtime']), mistakes);
  mistakes.throwIfAny(CONFIG_FILE);
  return new NoteScope(settings);
}

/** Throws one error that lists every mistake. `host` is the name of the machine that the hooks are to run on. */
export function parseConfig(text: string, host = ''): HooksConfig {
  const data = withDatesAsText(parseToml(text, CONFIG_FILE)) as TomlTable;
  const placeOf = placesIn(text);
  const mistakes = new Mistakes();
  for (const key of Object.keys(data).filter((each) => !SECTIONS.includes(each))) {
    mistakes.add(placeOf([]), key, `unknown key "${key}". ${nearestOrAll(key, SECTIONS)}`);
  }
  const runtime = readRuntimeSettings(data.runtime, placeOf(['runtime']), mistakes);
  const { hooks: section = {} } = data;
  if (!isTable(section)) mistakes.add(placeOf([]), 'hooks', 'each hook needs its event, as in [[hooks.FileChanged]].');

  const tables = Object.entries(isTable(section) ? section : {})
    .flatMap(([on, value]) =>
      [value]
        .flat()
        .map((table, index): HookTable => ({ on, index, table, host, place: placeOf(['hooks', on], index) })),
    )
    .sort((a, b) => a.place.lineOf() - b.place.lineOf());
  const hooks: (EventHook | OperationHook)[] = [];
  for (const source of tables) {
    const hook = source.on.includes(':') ? readOperationHook(source, mistakes) : readEventHook(source, mistakes);
    if (hook?.name && hooks.some(({ name }) => name === hook.name)) {
      mistakes.add(source.place, 'name', `an earlier hook is also named "${hook.name}". Give each its own name.`);
    }
    if (hook) hooks.push(hook);
  }
  mistakes.throwIfAny(CONFIG_FILE);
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
