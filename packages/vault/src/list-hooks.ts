import { type Failure, FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { type Action, commandsOf } from '@flint/hooks/actions/all';
import type { Hook, HooksConfig } from '@flint/hooks/config/model';
import { runsHere } from '@flint/hooks/match/judge';
import type { MatcherSpec } from '@flint/hooks/match/matcher';
import { diagnoseCommand } from '@flint/platform/scripts/host';
import { loadConfig } from './config-file.ts';

/** Public: this is `flint hooks list --json`. */
export interface HookInfo {
  name: string;
  on: string;
  kind: 'event' | 'operation';
  /** `file` is a script in hooks/ that is a hook by its name alone. */
  source: 'config' | 'file';
  /** Empty for a hook that has actions. */
  command: string;
  /** As the configuration spells them; absent for a hook that has a command. */
  actions?: Action['keys'][];
  description: string | null;
  enabled: boolean;
  matcher: MatcherSpec;
  /** Its other keys as the configuration spells them, with their defaults filled in. */
  options: Record<string, number | boolean | string | string[] | null>;
  /** Why its command cannot start. Null, too, for a hook that is disabled or meant for other hosts. */
  problem: { message: string; fix: string } | null;
}

/** Event hooks in the order in which they start, then operation hooks. */
export function listHooks(root: string): HookInfo[] {
  return allOf(loadConfig(root)).map((hook) => infoOf(hook, root));
}

export function findHook(config: HooksConfig, name: string): Hook {
  const hooks = allOf(config);
  const found = hooks.find((hook) => hook.name === name);
  if (found) return found;
  const names = hooks.map((hook) => hook.name);
  throw new FlintError(
    `There is no hook named "${name}".`,
    `${didYouMean(name, names)} \`flint hooks list\` shows the hooks.`.trim(),
    { code: 'not_found' },
  );
}

export function infoOf(hook: Hook, root: string): HookInfo {
  const { name, on, command, description = null, enabled, matcher, timeout = null, hosts = null } = hook;
  return {
    name,
    on,
    kind: 'events' in hook ? 'event' : 'operation',
    source: hook.index === undefined ? 'file' : 'config',
    command,
    ...('actions' in hook && hook.actions.length > 0 && { actions: hook.actions.map(({ keys }) => keys) }),
    description,
    enabled,
    matcher,
    options: { timeout, hosts, ...ownOptions(hook) },
    problem: (runsHere(hook) && diagnoseHook(hook, root)) || null,
  };
}

/** Why a command of the hook cannot start. */
export function diagnoseHook(hook: Hook, root: string): Failure | undefined {
  return commandsOf(hook)
    .map((command) => diagnoseCommand(command, root))
    .find(Boolean);
}

export function allOf({ eventHooks, operationHooks }: HooksConfig): Hook[] {
  return [...eventHooks, ...operationHooks];
}

function ownOptions(hook: Hook): HookInfo['options'] {
  if ('async' in hook) return { async: hook.async };
  const { concurrency, debounce, batch, retries, catchUp } = hook;
  const { schedule, dates } = hook;
  return {
    ...{ concurrency, debounce, batch, retries, catch_up: catchUp },
    ...(hook.body && { body: true }),
    ...(hook.for > 0 && { for: hook.for }),
    ...(schedule && { cron: schedule.cron, timezone: schedule.timezone ?? null }),
    ...(dates && { offset: dates.offset, at: dates.at }),
  };
}
