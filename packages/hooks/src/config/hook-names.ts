import { hashOf } from '@flint/files/hash';
import type { EventHook, OperationHook } from './model.ts';

/**
 * Names the hooks that have no name, from event and command or actions alone, so that editing any other key keeps a hook's
 * queue and history. Stored runs refer to these names: the formula must not change.
 */
export function deriveNames(hooks: (EventHook | OperationHook)[]): void {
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
export function workOf(hook: EventHook | OperationHook): string {
  return 'actions' in hook && hook.actions.length > 0
    ? JSON.stringify(hook.actions.map(({ keys }) => keys))
    : hook.command;
}
