import { call, type Input } from '@flint/api';
import { durationOf, type HookInfo, matcherText, workText } from '@flint/api/hooks';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, printTable, warn } from '../../output.ts';
import { callerOf, unlessOutside } from './run-text.ts';

const WIDEST_COMMAND = 60;

/** The flags that are no part of the matcher or the actions each give one key of the hook, and the operation checks it. */
type AddOptions = ListingOptions & { recipe?: string; catchUp: boolean } & Record<string, unknown>;

export async function list(options: ListingOptions): Promise<void> {
  const hooks = await call('hooks.list', {}, callerOf(options));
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
  const { path: _path, json: _json, recipe, catchUp, host: hosts, ...given } = options;
  const { match, field, from, to, text, heading, open, tag, status, source, where, action, ...keys } = given;
  const flags = { match, field, from, to, text, heading, open, tag, status, source, where, action };
  const input = { on: event, recipe, keys: { command, ...keys, catch_up: catchUp ? undefined : false, hosts }, flags };
  const hook = await call('hooks.add', input as Input<'hooks.add'>, callerOf(options));
  report('Added', hook, options);
  if (recipe && !options.json) print(`  ${hook.description}. Change it to suit you in flint-hooks.toml.`);
  warnOfProblem(hook);
}

export async function recipes(options: ListingOptions): Promise<void> {
  const all =
    (await unlessOutside(options, call('hooks.recipes', {}, callerOf(options)))) ??
    (await call('hooks.recipes', { forNewFlint: true }));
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
  const hook = await call('hooks.remove', { hook: name }, callerOf(options));
  report('Removed', hook, options);
  if (!options.json) {
    print(
      paint('dim', hook.command ? '  Its command was: ' : '  Its actions were: '),
      workText(hook).replaceAll('\n', ', '),
    );
  }
}

export async function setEnabled(name: string, enabled: boolean, options: ListingOptions): Promise<void> {
  const hook = await call('hooks.setEnabled', { hook: name, enabled }, callerOf(options));
  report(enabled ? 'Enabled' : 'Disabled', hook, options);
  warnOfProblem(hook);
}

export async function schema(): Promise<void> {
  printJson(await call('hooks.schema', {}));
}

function shortened(text: string): string {
  return text.length > WIDEST_COMMAND ? `${text.slice(0, WIDEST_COMMAND - 1)}…` : text;
}

function report(verb: string, hook: HookInfo, options: ListingOptions): void {
  if (options.json) printJson(hook);
  else print(paint('green', '✓ '), `${verb} the hook ${hook.name}`);
}

function warnOfProblem({ name, problem }: HookInfo): void {
  if (problem) warn(`Hook ${name}: ${problem.message}\n${problem.fix}`);
}
