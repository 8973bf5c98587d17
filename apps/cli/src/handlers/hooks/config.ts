import { checkHooks } from '@flint/api/hooks/doctor';
import { approvalOf } from '@flint/edits/approval/check';
import { durationOf } from '@flint/files/duration';
import { FlintError } from '@flint/files/error';
import { parseToml } from '@flint/files/toml-parse';
import { workText } from '@flint/hooks/actions/work-text';
import { hooksJsonSchema } from '@flint/hooks/config/json-schema';
import { withDatesAsText } from '@flint/hooks/config/parse';
import { parseFieldFilter } from '@flint/hooks/match/field-filter';
import { matcherText } from '@flint/hooks/match/matcher-text';
import { addHook, removeHook, setHookEnabled } from '@flint/vault/edit-hooks';
import { type HookInfo, listHooks } from '@flint/vault/list-hooks';
import { findRecipe, listRecipes } from '@flint/vault/recipes';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, printTable, warn } from '../../output.ts';

const WIDEST_COMMAND = 60;

type MatcherFlags = Partial<
  Record<
    'match' | 'field' | 'from' | 'to' | 'text' | 'heading' | 'open' | 'tag' | 'status' | 'source' | 'where',
    string[]
  >
>;

interface AddOptions extends ListingOptions, MatcherFlags {
  name?: string;
  description?: string;
  timeout?: number | string;
  debounce?: number | string;
  for?: number | string;
  cron?: string;
  timezone?: string;
  offset?: number | string;
  at?: string;
  retries?: number;
  concurrency?: number;
  batch?: boolean;
  catchUp: boolean;
  host?: string[];
  async?: boolean;
  recipe?: string;
  action?: string[];
}

export function list(options: ListingOptions): void {
  const hooks = listHooks(findRoot(options.path));
  if (options.json) printJson(hooks);
  else if (hooks.length === 0)
    print('No hooks yet. Add one with `flint hooks add <event> <command>`, or see `flint hooks recipes`.');
  else {
    const rows = hooks.map(({ name, on, matcher, enabled, command, actions = [], options: keys }) => [
      name,
      enabled ? paint('green', 'on') : paint('dim', 'off'),
      [on, keys.cron, keys.for && `for ${durationOf(Number(keys.for))}`].filter(Boolean).join(' '),
      matcherText(matcher) || paint('dim', 'all'),
      shortened(command || `actions: ${actions.map((action) => Object.keys(action)[0]).join(', ')}`),
    ]);
    const work = hooks.some(({ actions }) => actions) ? 'COMMAND OR ACTIONS' : 'COMMAND';
    printTable(['NAME', 'STATE', 'EVENT', 'MATCHER', work], rows);
    hooks.forEach(warnOfProblem);
  }
}

export async function add(event: string | undefined, command: string | undefined, options: AddOptions): Promise<void> {
  const { name, description, timeout, debounce, retries, concurrency, batch, catchUp, host: hosts, async } = options;
  const { cron, timezone, offset, at } = options;
  const settings = {
    ...{ cron, timezone, offset, at, for: options.for },
    timeout,
    debounce,
    retries,
    concurrency,
    batch,
    catch_up: catchUp ? undefined : false,
    hosts,
    async,
  };
  const root = findRoot(options.path);
  const recipe = options.recipe === undefined ? undefined : findRecipe(root, options.recipe);
  const actions = options.action?.map(actionOf);
  const flags = Object.entries({ name, description, matcher: matcherOf(options), command, ...settings, actions });
  const hook = await addHook(root, recipe?.on ?? event ?? '', {
    ...(recipe && { name: recipe.name, description: recipe.description, ...recipe.keys }),
    ...Object.fromEntries(flags.filter(([, value]) => value !== undefined)),
  });
  report('Added', hook, options);
  if (recipe && !options.json) print(`  ${hook.description}. Change it to suit you in flint-hooks.toml.`);
  warnOfProblem(hook);
  for (const finding of (await checkHooks(root)).findings)
    if (finding.level === 'warning' && finding.hook === hook.name) warn(`${finding.message}\n${finding.fix}`);
}

export function recipes(options: ListingOptions): void {
  const all = listRecipes(options.path === undefined ? rootIfAny() : findRoot(options.path));
  if (options.json) printJson(all);
  else {
    printTable(
      ['NAME', 'DOES'],
      all.map(({ name, description }) => [name, description]),
    );
    print(paint('dim', 'Add one with `flint hooks add --recipe <name>`.'));
  }
}

export async function remove(name: string, options: ListingOptions): Promise<void> {
  const hook = await removeHook(findRoot(options.path), name);
  report('Removed', hook, options);
  if (!options.json) {
    print(
      paint('dim', hook.command ? '  Its command was: ' : '  Its actions were: '),
      workText(hook).replaceAll('\n', ', '),
    );
  }
}

export async function setEnabled(name: string, enabled: boolean, options: ListingOptions): Promise<void> {
  const hook = await setHookEnabled(findRoot(options.path), name, enabled);
  report(enabled ? 'Enabled' : 'Disabled', hook, options);
  warnOfProblem(hook);
}

export function schema(): void {
  printJson(hooksJsonSchema());
}

function shortened(text: string): string {
  return text.length > WIDEST_COMMAND ? `${text.slice(0, WIDEST_COMMAND - 1)}…` : text;
}

function rootIfAny(): string | undefined {
  try {
    return findRoot();
  } catch (error) {
    if (error instanceof FlintError) return undefined;
    throw error;
  }
}

/** An inline table, with or without its braces. */
function actionOf(text: string): unknown {
  try {
    return withDatesAsText(parseToml(`action = ${/^\s*\{/.test(text) ? text : `{ ${text} }`}`, '').action);
  } catch (cause) {
    const fix = `Write it as in flint-hooks.toml: --action 'set = { completed = "{{ today }}" }'.`;
    throw new FlintError('An --action is not valid TOML.', fix, { cause });
  }
}

function report(verb: string, hook: HookInfo, options: ListingOptions): void {
  if (approvalOf(findRoot(options.path))?.failure)
    warn('The hooks are locked, so none runs until `flint hooks approve`.');
  if (options.json) printJson(hook);
  else print(paint('green', '✓ '), `${verb} the hook ${hook.name}`);
}

function warnOfProblem({ name, problem }: HookInfo): void {
  if (problem) warn(`Hook ${name}: ${problem.message}\n${problem.fix}`);
}

/** In the shortest form that the configuration has for it. */
function matcherOf(flags: MatcherFlags): unknown {
  const { match, field, from, to, text, heading, open, tag, status, source, where = [] } = flags;
  const given = Object.entries({ path: match, field, from, to, heading, open, tag, status, source });
  const matcher: Record<string, unknown> = tableOf(
    given.flatMap(([key, values = []]) => values.map((value): [string, string] => [key, value])),
  );
  if (text) matcher.text = tableOf(text.map((glob) => ['like', glob]));
  if (where.length > 0) return { ...matcher, where: whereOf(where) };
  return Object.keys(matcher).every((key) => key === 'path') ? matcher.path : matcher;
}

/** Values for one key make a list, and comparisons make one table. */
function whereOf(filters: string[]): object {
  const parsed = filters.map(parseFieldFilter);
  const entries = [...new Set(parsed.map(([key]) => key))].map((key) => {
    const given = parsed.flatMap(([other, expected]) => (other === key ? expected : []));
    const values = given.filter((expected) => typeof expected === 'string');
    if (values.length === given.length) return [key, values.length === 1 ? values[0] : values];
    if (values.length > 0)
      throw new FlintError(`--where has both a value and a comparison for ${key}.`, 'Keep one of them.');
    return [key, tableOf(given.flatMap((table) => Object.entries(table) as [string, string][]))];
  });
  return Object.fromEntries(entries);
}

/** A key that comes more than once gets a list. */
function tableOf(pairs: [key: string, value: string][]): Record<string, string | string[]> {
  const table = new Map<string, string | string[]>();
  for (const [key, value] of pairs) table.set(key, table.has(key) ? [table.get(key) ?? [], value].flat() : value);
  return Object.fromEntries(table);
}
