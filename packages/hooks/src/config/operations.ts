import { nearestOrAll } from '@flint/files/nearest-word';
import type { OperationHook } from './model.ts';

const OPERATIONS = ['create', 'update', 'move', 'duplicate', 'archive', 'soft-delete', 'delete', 'restore'] as const;
const CLI_OPERATIONS = ['launch', 'exit'] as const;
export type OperationName = (typeof OPERATIONS)[number] | (typeof CLI_OPERATIONS)[number];

export const OPERATION_TIMEOUT_SECONDS = 30;

const HOOK_FILE = new RegExp(`^(pre|post)-(${[...OPERATIONS, ...CLI_OPERATIONS].join('|')})(?:_[^.]*)?(?:\\.\\w+)?$`);
const LEFT_BY_TOOLS = /\.(?:bak|orig|tmp|swp|sample|disabled|md|txt)$/i;

/** What is wrong with a `phase:type:operation` name, if anything. */
export function operationPatternMistake(on: string): string | undefined {
  const [phase = '', type, operation, ...more] = on.split(':');
  if (!type || !operation || more.length > 0)
    return 'an operation hook is named phase:type:operation, as in "pre:task:update".';
  if (!['pre', 'post', '*'].includes(phase)) return `unknown phase "${phase}". ${nearestOrAll(phase, ['pre', 'post'])}`;
  if (type !== '*' && type.includes('*')) return 'a * stands for a whole segment.';
  const known: readonly string[] = type === 'cli' ? CLI_OPERATIONS : OPERATIONS;
  if (operation === '*' || known.includes(operation)) return undefined;
  if (isCliOperation(operation))
    return `"${operation}" belongs to the type cli. Did you mean "${phase}:cli:${operation}"?`;
  return `unknown operation "${operation}". ${nearestOrAll(operation, known)}`;
}

/** Whether a `phase:type:operation` name, with any `*`, stands for an operation's event. A `*` type is never cli. */
export function namesOperation(on: string, type: string): boolean {
  const wanted = on.normalize('NFC').toLowerCase().split(':');
  const [phase, ...rest] = type.normalize('NFC').split(':');
  const operation = rest.pop() ?? '';
  const actual = [phase, rest.join(':'), operation];
  return (
    isCliOperation(operation) === (wanted[1] === 'cli') &&
    wanted.every((part, at) => part === '*' || part === actual[at])
  );
}

/** Of these names of files in hooks/, those that are hooks by their name alone. */
export function hooksFromFiles(names: string[], host: string): OperationHook[] {
  return names.flatMap((name) => {
    const [, phase, operation] = HOOK_FILE.exec(name) ?? [];
    if (!operation || LEFT_BY_TOOLS.test(name)) return [];
    const on = `${phase}:${isCliOperation(operation) ? 'cli' : '*'}:${operation}`;
    const defaults = { enabled: true, timeout: OPERATION_TIMEOUT_SECONDS, matcher: {}, conditions: [], async: false };
    return { name: `hooks/${name}`, on, command: `./hooks/${name}`, host, ...defaults };
  });
}

function isCliOperation(operation: string): boolean {
  return CLI_OPERATIONS.some((each) => each === operation);
}
