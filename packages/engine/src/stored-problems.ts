// The problems that are read from the store when someone asks, and not kept.

import type { EventHook } from '@flint/hooks/config/model';
import type { RunHistory } from '@flint/store/run-history';
import type { Store } from '@flint/store/store';
import type { Problem } from './problems.ts';

const MOST_NAMED = 5;

export function storedProblems(store: Store, hooks: EventHook[]): Problem[] {
  return [...failedRunProblems(store.runs, hooks), ...brokenNotes(store)];
}

/** One problem for each hook with failed runs. A disabled or removed hook is left out, as it cannot be retried. */
export function failedRunProblems(runs: RunHistory, hooks: EventHook[]): Problem[] {
  const isOn = (hook: string): boolean => hooks.some(({ name, enabled }) => enabled && name === hook);
  return runs.failedOfEachHook().flatMap(({ id, hook, type, path, summary, count }): Problem[] => {
    if (!isOn(hook)) return [];
    const which = count === 1 ? String(id) : '--failed';
    const times = count === 1 ? '' : ` ${count} times, last`;
    const message = `Hook ${hook} failed${times} on ${path ?? type}: it ${summary}`.replace(/\.?$/, '.');
    const fix = `Read its output with \`flint hooks runs ${id}\`. Then run \`flint hooks retry ${which}\`, or \`flint hooks dismiss ${which}\`.`;
    return [{ kind: 'failed-run', message, fix, hook, run: id }];
  });
}

function brokenNotes({ snapshot }: Store): Problem[] {
  const { notes, count } = snapshot.broken(MOST_NAMED);
  if (count === 0) return [];
  const named = notes.map(({ path, error }) => `\n  ${path}, ${error}`).join('');
  const message = `${count} note(s) have broken frontmatter, so changes to their properties are not seen until it is repaired:${named}`;
  return [{ kind: 'frontmatter', message, fix: 'Repair it. `flint doctor` lists every such note.' }];
}
