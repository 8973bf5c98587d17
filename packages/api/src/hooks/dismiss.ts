import { FlintError } from '@flint/files/error';
import { withHistory } from '@flint/store/history';
import { requireKnownHook } from '../history/runs.ts';

/** One run, or every run that failed and has not been tried since. */
export type WhichRuns = { id: number } | { failed: true; hook?: string };

/** Public: this is `flint hooks dismiss --json`. */
export interface Dismissed {
  runs: { id: number; hook: string }[];
}

/** Failed runs stop being problems. They stay in the history, and can still be retried by number. */
export function dismissRuns(root: string, which: WhichRuns): Dismissed {
  if ('failed' in which && which.hook !== undefined) requireKnownHook(root, which.hook);
  return withHistory(root, ({ runs: history, failedRuns }) => {
    const named = 'id' in which ? history.existing(which.id) : undefined;
    if (named && named.outcome !== 'failed' && named.outcome !== 'timeout') {
      throw new FlintError(`Run ${named.id} has not failed.`, '`flint hooks runs --failed` shows those that have.');
    }
    if (named?.retriedAs) {
      throw new FlintError(`Run ${named.id} was tried again.`, `See \`flint hooks runs ${named.retriedAs}\`.`);
    }
    const runs = failedRuns
      .all()
      .filter(({ id, hook }) => ('id' in which ? id === which.id : hook === (which.hook ?? hook)));
    failedRuns.dismiss(runs.map(({ id }) => id));
    return { runs: runs.map(({ id, hook }) => ({ id, hook })) };
  });
}
