import { tagKey } from '@flint/notes/fields';
import { diffTasks } from '@flint/notes/tasks/diff-tasks';
import type { Task } from '@flint/notes/tasks/tasks';
import { isRecurring } from '@flint/notes/tasks/wording';
import type { FileContent } from '@flint/store/snapshot';
import { missingFrom } from './known-values.ts';

interface Differences {
  unfinished: string[];
  ticks: string[];
}

/**
 * Names the differences between two bodies, for comparing one save with the next. `unfinished`: a task or tag that is
 * new may be typed on, and one that is gone may be typed anew, or pasted further down. `ticks` are never half done.
 */
export function bodyDifferences(before: FileContent, after: FileContent): Differences {
  const { unfinished, ticks } = taskDifferences(before.tasks, after.tasks);
  return { unfinished: [...unfinished, ...tagDifferences(before.bodyTags, after.bodyTags)], ticks };
}

function taskDifferences(before?: Task[], after?: Task[]): Differences {
  if (!before || !after) return { unfinished: [], ticks: [] };
  const { changes, edits } = diffTasks(before, after);
  const ticks = changes.filter(({ from, to }) => from !== null && to !== null);
  // The Tasks plug-in writes the next of a series as it ticks one.
  const isRepeated = ticks.some(({ task }) => isRecurring(task.text));
  const added = changes.filter(({ from, task }) => from === null && !(isRepeated && isRecurring(task.text)));
  return {
    unfinished: [
      ...[...added.map(({ task }) => task), ...edits.map((edit) => edit.after)].map(({ text }) => `task\n${text}`),
      ...changes.filter(({ to }) => to === null).map(({ task }) => `no task\n${task.text}`),
    ],
    ticks: ticks.map(({ to, task }) => `${to}\n${task.text}`),
  };
}

function tagDifferences(before?: string[], after?: string[]): string[] {
  if (!before || !after) return [];
  const [old, fresh] = [before.map(tagKey), after.map(tagKey)];
  return [...missingFrom(old, fresh), ...missingFrom(fresh, old)].map((tag) => `tag\n${tag}`);
}
