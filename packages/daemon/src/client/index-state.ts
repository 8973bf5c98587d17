import type { AskRuntime } from '@flint/edits/search/indexed-vault';
import { ask, briefly } from '../control/ask.ts';

/** Enough for a scan of a large vault. A runtime that takes longer is frozen, or no quicker than reading the notes here. */
const PATIENCE_MS = 2500;

/** A runtime that is stopped, busy or of the first release has no index to offer. */
export function askForIndex(root: string): AskRuntime {
  return async () => {
    const answer = await ask(root, { op: 'index' }, briefly(root, PATIENCE_MS)).catch(() => undefined);
    return answer?.state;
  };
}
