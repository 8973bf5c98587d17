import { setImmediate } from 'node:timers/promises';
import { FlintError } from '@flint/files/error';
import type { Pace } from '@flint/hooks/templates/render';

const LONGEST_RENDERING_MS = 2000;
const LONGEST_STRETCH_MS = 10;

/** Lets other hooks' work in while a template is rendered. Only its own time counts toward its limit. */
export function startPace(): Pace {
  let usedMs = 0;
  let since: number | undefined;
  return () => {
    since ??= performance.now();
    const stretch = performance.now() - since;
    if (stretch < LONGEST_STRETCH_MS) return undefined;
    usedMs += stretch;
    since = undefined;
    if (usedMs < LONGEST_RENDERING_MS) return setImmediate();
    throw new FlintError('A template went over the limit of 2 s.', 'Give it fewer or shorter loops.');
  };
}
