import { withSlashes } from '@flint/files/slashes';
import type { ScriptRequest } from '@flint/platform/scripts/run-script';
import type { EventHook } from '../config/model.ts';
import type { FlintEvent, HookInput } from '../public-types.ts';
import { declarationOf } from './all.ts';
import { hookVariables } from './variables.ts';

/** How a hook is run for `events`, the last of which is `event`. */
export function eventScript(
  root: string,
  hook: EventHook,
  event: FlintEvent,
  events: FlintEvent[],
  attempt: number,
  note: HookInput['note'] = noteOf(event),
): ScriptRequest {
  const input = hookInput(root, hook, event, events, note);
  const { command, timeout } = hook;
  return {
    command,
    root,
    timeout,
    env: hookVariables(event, attempt, note?.path),
    input: `${JSON.stringify(input)}\n`,
  };
}

export function hookInput(
  root: string,
  hook: EventHook,
  event: FlintEvent,
  events: FlintEvent[],
  note: HookInput['note'],
): HookInput {
  return {
    event,
    ...((hook.batch || hook.debounce > 0 || events.length > 1) && { events }),
    note,
    flint: { path: withSlashes(root) },
  };
}

/** The path that an event gives for its note, and whether the note existed after the event. */
export function noteOf({ type, payload }: FlintEvent): HookInput['note'] {
  return 'frontmatter' in payload
    ? { path: payload.path, exists: !declarationOf(type as string)?.isNoteGone }
    : undefined;
}
