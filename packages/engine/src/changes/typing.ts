import { sameValue, tagKey } from '@flint/notes/fields';
import { diffTasks } from '@flint/notes/tasks/diff-tasks';
import { isRecurring } from '@flint/notes/tasks/wording';
import type { FileContent } from '@flint/store/snapshot';
import { LONG_AGO } from '../world.ts';
import { differingKeys, type KnownValues, missingFrom, valuesOf } from './known-values.ts';

/** Twice the time between Obsidian's autosaves. */
const TYPING_MS = 4000;

/**
 * For each property with a half-typed value: its values, and when the wait for them ends. Each changed task and body
 * tag has an entry too.
 */
export type Typing = Map<string, { values: string[]; halfTyped: string[]; due: number }>;

/**
 * Finds the half-typed values. A value looks half-typed if it is emptied, shortens the old value, is only the start of
 * a known value, or continues one that looked half-typed at the last save. `earlier` is that save's result.
 */
export function typingIn(
  before: FileContent,
  after: FileContent,
  known: KnownValues,
  earlier: Typing | undefined,
  now: number,
): Typing | undefined {
  // An empty file is half a save, and a half-typed list is often invalid YAML. Neither ends an earlier wait.
  if (after.size === 0) return earlier;
  const typing = typingInBody(before, after, earlier, now);
  if (after.error) return typing.size > 0 ? new Map([...(earlier ?? []), ...typing]) : earlier;
  const keys = differingKeys(before.frontmatter, after.frontmatter);
  for (const key of earlier?.keys() ?? []) keys.add(key);
  const [old, fresh] = [valuesOf(before.frontmatter, keys), valuesOf(after.frontmatter, keys)];
  for (const key of new Set([...old.keys(), ...fresh.keys()])) {
    const [was = [], values = []] = [old.get(key), fresh.get(key)];
    const last = earlier?.get(key);
    if (last && sameValue(last.values, values)) {
      typing.set(key, last);
      continue;
    }
    const [added, removed] = [missingFrom(was, values), missingFrom(values, was)];
    if (added.length + removed.length === 0) continue;
    const halfTyped = added.filter(
      (value) =>
        value === '' ||
        removed.some((gone) => gone.startsWith(value)) ||
        last?.halfTyped.some((part) => value.startsWith(part) || part.startsWith(value)) ||
        known.isOnlyPrefix(key, value),
    );
    // Removing a property takes one save, so it is final. The status and the whole frontmatter are often retyped.
    const isEmptied =
      values.length === 0
        ? fresh.has(key) || key === 'status' || !after.hasFrontmatter
        : last !== undefined && added.length === 0;
    if (isEmptied) halfTyped.push('');
    if (halfTyped.length > 0) typing.set(key, { values, halfTyped, due: now + TYPING_MS });
  }
  return typing.size > 0 ? typing : undefined;
}

function typingInBody(before: FileContent, after: FileContent, earlier: Typing | undefined, now: number): Typing {
  const { unfinished, ticks } = bodyDifferences(before, after);
  if (unfinished.length === 0) return new Map();
  const isNew = (name: string): boolean => !earlier?.has(name);
  // Whoever ticks a box and types no further has finished.
  const isFinished = ticks.some(isNew) && !unfinished.some(isNew);
  const fresh = { values: [], halfTyped: [], due: isFinished ? now : now + TYPING_MS };
  return new Map([...unfinished, ...ticks].map((name) => [name, (!isFinished && earlier?.get(name)) || fresh]));
}

export function typingDue(typing: Typing | undefined): number {
  return Math.max(LONG_AGO, ...[...(typing?.values() ?? [])].map(({ due }) => due));
}

/**
 * Gives each difference between two bodies a name, so that one save can be compared with the next. `unfinished` has the
 * tasks and tags that are new or gone, which the user may still be typing or moving. `ticks` has the boxes that were
 * ticked or unticked, which takes only one keystroke.
 */
function bodyDifferences(before: FileContent, after: FileContent): { unfinished: string[]; ticks: string[] } {
  const { changes = [], edits = [] } = (before.tasks && after.tasks && diffTasks(before.tasks, after.tasks)) ?? {};
  const ticks = changes.filter(({ from, to }) => from !== null && to !== null);
  // When a recurring task is ticked, the Tasks plug-in adds its next occurrence in the same save.
  const isRepeated = ticks.some(({ task }) => isRecurring(task.text));
  const added = changes.filter(({ from, task }) => from === null && !(isRepeated && isRecurring(task.text)));
  const [old, fresh] = [before.bodyTags?.map(tagKey), after.bodyTags?.map(tagKey)];
  const tags = old && fresh ? [...missingFrom(old, fresh), ...missingFrom(fresh, old)] : [];
  const unfinished = [
    ...[...added.map(({ task }) => task), ...edits.map((edit) => edit.after)].map(({ text }) => `task\n${text}`),
    ...changes.filter(({ to }) => to === null).map(({ task }) => `no task\n${task.text}`),
    ...tags.map((tag) => `tag\n${tag}`),
  ];
  return { unfinished, ticks: ticks.map(({ to, task }) => `${to}\n${task.text}`) };
}
