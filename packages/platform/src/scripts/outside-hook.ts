import type { Variables } from './launch.ts';
import { withoutLibrary } from './node-options.ts';

/** For a long-lived process that a hook may have started: it is no part of that hook's run. */
export function withoutHookVariables(env: Variables): Variables {
  const ofHook =
    /^FLINT_(?:ROOT|RUN|EVENT|EVENT_ID|SOURCE|ATTEMPT|NOTE_\w+|STATUS|PRIORITY|TASK_\w+|AGENT_SESSION|FIELD|FROM|TO|TAG|PHASE|OPERATION|CALLERS)$/;
  const all = Object.entries({ ...env, NODE_OPTIONS: withoutLibrary(env.NODE_OPTIONS) });
  return Object.fromEntries(all.filter(([name, value]) => value !== undefined && !ofHook.test(name)));
}
