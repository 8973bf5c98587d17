// In these functions an example is what follows the name of the command.
import { type Command, InvalidArgumentError, type OptionValues } from 'commander';

declare module 'commander' {
  interface Command {
    /** Commander waits for an action and ignores its result, so an action may end with the call of an operation. */
    action(run: (...args: OptionValues[string][]) => unknown): this;
  }
}

export const PATH_FLAG = '-p, --path <dir>';
export const PATH_HELP = 'the Flint, or a folder inside it (default: the current folder)';
export const SINCE = 'no older than this: 10m, 2h, 7d, or a date';
export const JSON_FLAG = ['--json', 'print JSON'] as const;
export const NO_HOOKS = ['--no-hooks', 'run no operation hooks'] as const;
export const NO_SCRIPTS = ['--no-scripts', "do not run mods' onInstall and onSync commands"] as const;

/** Adds a command that works on no one Flint, such as one that only holds others. */
export function addGroup(parent: Command, usage: string, description: string, ...examples: string[]): Command {
  const command = parent.command(usage).description(description);
  if (usage === 'list') command.alias('ls');
  const lines = examples.map((example) => `  ${fullName(command)} ${example}`.trimEnd());
  return lines.length === 0 ? command : command.addHelpText('after', `\nExamples:\n${lines.join('\n')}`);
}

/** Adds a command with the `--path` flag. If it is given no example, its name is the example. */
export function addCommand(
  parent: Command,
  usage: string,
  description: string,
  first = '',
  ...more: string[]
): Command {
  return addGroup(parent, usage, description, first, ...more).option(PATH_FLAG, PATH_HELP);
}

/** The same, for a command that can answer in JSON. */
export function addListing(parent: Command, usage: string, description: string, ...examples: string[]): Command {
  return addCommand(parent, usage, description, ...examples).option(...JSON_FLAG);
}

/** Collects the values of a flag that may be given more than once. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function count(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
}

function fullName(command: Command): string {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}
