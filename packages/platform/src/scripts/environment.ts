import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { distPath } from '@flint/files/locations';
import { variable } from '@flint/files/os';
import { withSlashes } from '@flint/files/slashes';
import { nodePath } from '../lasting-paths.ts';

export type Variables = Record<string, string | undefined>;

const PRELOAD = 'provide-flint.cjs';
const OUR_OPTION = /\s*--require "(?:[^"\\]|\\.)*\/provide-flint\.cjs"/g;

/** The variables that every script of a Flint gets. */
export function scriptEnvironment(root: string): Variables {
  return { ...process.env, PATH: searchPath(root), FLINT_ROOT: withSlashes(root), FLINT_NODE: nodePath() };
}

/** The PATH of a script: this flint, the tools installed in and above the root, then the caller's own. */
export function searchPath(root: string): string {
  const folders = [distPath('bin')];
  for (let folder = root; ; folder = dirname(folder)) {
    folders.push(join(folder, 'node_modules', '.bin'));
    if (folder === dirname(folder)) break;
  }
  return [...folders, variable('PATH') ?? '/usr/bin:/bin'].join(delimiter);
}

/** NODE_OPTIONS for a hook, with which any Node that it starts can import `flint`. */
export function withLibrary(options: string | undefined): string | undefined {
  const own = withoutLibrary(options);
  const file = distPath(PRELOAD);
  // Node would not start without the file, which is gone while Flint is being upgraded.
  return existsSync(file) ? `${own ?? ''} --require "${withSlashes(file).replace(/["\\]/g, '\\$&')}"`.trim() : own;
}

function withoutLibrary(options: string | undefined): string | undefined {
  return options?.replace(OUR_OPTION, '') || undefined;
}

/** The environment for a long-lived process, which must not count as part of the run of a hook that started it. */
export function withoutHookVariables(env: Variables): Variables {
  const ofHook =
    /^FLINT_(?:ROOT|RUN|EVENT|EVENT_ID|SOURCE|ATTEMPT|NOTE_\w+|STATUS|PRIORITY|TASK_\w+|AGENT_SESSION|FIELD|FROM|TO|TAG|PHASE|OPERATION|CALLERS)$/;
  const all = Object.entries({ ...env, NODE_OPTIONS: withoutLibrary(env.NODE_OPTIONS) });
  return Object.fromEntries(all.filter(([name, value]) => value !== undefined && !ofHook.test(name)));
}
