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
 * Gives each difference between two bodies a name, so that one save can be compared with the next. `unfinished` has the
 * tasks and tags that are new or gone, which the user may still be typing or moving. `ticks` has the boxes that were
 * ticked or unticked, which takes only one keystroke.
 */
export function bodyDifferences(before: FileContent, after: FileContent): Differences {
  const { unfinished, ticks } = taskDifferences(before.tasks, after.tasks);
  return { unfinished: [...unfinished, ...tagDifferences(before.bodyTags, after.bodyTags)], ticks };
}

function taskDifferences(before?: Task[], after?: Task[]): Differences {
  if (!before || !after) return { unfinished: [], ticks: [] };
  const { changes, edits } = diffTasks(before, after);
  const ticks = changes.filter(({ from, to }) => from !== null && to !== null);
  // When a recurring task is ticked, the Tasks plug-in adds its next occurrence in the same save.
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
