// A hook while it is in the form. Values stay as they were written until their own field is typed in, and keys for
// which the form has no field are carried along.
import { isTable } from '@flint/api/hooks';
import { ApiError } from '../api.ts';

export type Keys = Record<string, unknown>;

/** One line of a matcher. */
export interface Condition {
  id: number;
  /** A key of the matcher. For `where`, `property` says which. */
  key: string;
  property: string;
  /** `is`, `present`, `absent`, or a key of a table of conditions. */
  test: string;
  value?: unknown;
}

export interface Entry {
  id: number;
  name: string;
  value?: unknown;
}

export interface ActionDraft {
  id: number;
  kind: string;
  /** Those that the form shows as a table are `Entries`. */
  keys: Keys;
}

export interface Draft {
  on: string;
  conditions: Condition[];
  work: 'command' | 'actions';
  command?: unknown;
  actions: ActionDraft[];
  options: Keys;
}

/** A table in the making, in which a name may be missing or stand twice. */
export class Entries {
  constructor(readonly rows: Entry[]) {}
}

let lastId = 0;

export function newId(): number {
  return ++lastId;
}

export function draftOf(on: string, keys: Keys, actionKinds: string[]): Draft {
  const { matcher = {}, command, actions, ...options } = keys;
  const { where = {}, ...plain } = isTable(matcher) ? matcher : { path: matcher };
  return {
    on,
    conditions: [
      ...Object.entries(plain).flatMap(([key, expected]) => conditionsOf(key, '', expected)),
      ...Object.entries(where as Keys).flatMap(([property, expected]) => conditionsOf('where', property, expected)),
    ],
    work: actions ? 'actions' : 'command',
    command,
    actions: ((actions ?? []) as Keys[]).map((keys) => ({
      id: newId(),
      kind: Object.keys(keys).find((key) => actionKinds.includes(key)) ?? '',
      keys,
    })),
    options,
  };
}

/** Throws for what the configuration has no way to say. All other mistakes are for the server to find. */
export function keysOf({ conditions, work, command, actions, options }: Draft): Keys {
  const matcher = matcherOf(conditions);
  if (work === 'actions' && actions.length === 0)
    throw mistake('The hook has no action.', 'Add one, or give a command.');
  return filled({
    matcher: Object.keys(matcher).length > 0 ? matcher : undefined,
    ...options,
    ...(work === 'command' ? { command } : { actions: actions.map(actionOf) }),
  });
}

export function isFilled({ test, value }: Condition): boolean {
  return value !== undefined || !takesValue(test);
}

export function takesValue(test: string): boolean {
  return test !== 'present' && test !== 'absent';
}

function conditionsOf(key: string, property: string, expected: unknown): Condition[] {
  return Object.entries(isTable(expected) ? expected : { is: expected }).map(([test, value]) => ({
    id: newId(),
    key,
    property,
    ...(test === 'exists' ? { test: value ? 'present' : 'absent' } : { test, value }),
  }));
}

function matcherOf(conditions: Condition[]): Keys {
  const all = conditions.filter((each) => isFilled(each) || each.property.trim() !== '');
  const tableOf = (by: 'key' | 'property', rows: Condition[]): Keys => {
    const rowsOf = (name: string): Condition[] => rows.filter((row) => row[by].trim() === name);
    return Object.fromEntries(rows.map((row) => row[by].trim()).map((name) => [name, expectedOf(name, rowsOf(name))]));
  };
  const [ofProperties, others] = [all.filter(({ key }) => key === 'where'), all.filter(({ key }) => key !== 'where')];
  const where = tableOf('property', ofProperties);
  return { ...tableOf('key', others), ...(ofProperties.length > 0 && { where }) };
}

function expectedOf(name: string, rows: Condition[]): unknown {
  if (name === '') throw mistake('A condition names no property.', 'Type its name, or remove the condition.');
  if (!rows.every(isFilled))
    throw mistake(`The condition on "${name}" has no value.`, 'Type one, or choose "is set" or "is not set".');
  const table = Object.fromEntries(
    rows.map(({ test, value }) => (takesValue(test) ? [test, value] : ['exists', test === 'present'])),
  );
  if (Object.keys(table).length < rows.length)
    throw mistake(
      `"${name}" has the same kind of condition twice.`,
      'Keep one. For several values, write "done, cancelled".',
    );
  if (!('is' in table)) return table;
  if (rows.length === 1) return table.is;
  throw mistake(`"${name}" has a condition beside "is", which already names its values.`, 'Remove one of the two.');
}

function actionOf({ kind, keys }: ActionDraft, index: number): Keys {
  const label = `Action ${index + 1}`;
  const entries = Object.entries(keys).map(([key, value]) => [
    key,
    value instanceof Entries ? tableIn(label, value) : value,
  ]);
  const action = filled(Object.fromEntries(entries));
  if (kind === '' || kind in action) return action;
  throw mistake(`${label} (${kind}) is empty.`, 'Fill it in, or remove it.');
}

function tableIn(label: string, entries: Entries): Keys | undefined {
  const rows = entries.rows.filter(({ name, value }) => name.trim() !== '' || value !== undefined);
  const names = rows.map(({ name }) => name.trim());
  for (const [at, name] of names.entries()) {
    if (name === '') throw mistake(`${label} has a value without a name.`, 'Type the name, or remove the line.');
    if (rows[at]?.value === undefined)
      throw mistake(`${label} has no value for "${name}".`, 'Type one; "" is empty text.');
    if (names.indexOf(name) < at) throw mistake(`${label} has "${name}" twice.`, 'Remove one of the two.');
  }
  return rows.length > 0 ? Object.fromEntries(rows.map(({ name, value }) => [name.trim(), value])) : undefined;
}

function filled(keys: Keys): Keys {
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}

function mistake(message: string, fix: string): ApiError {
  return new ApiError(400, message, fix);
}
