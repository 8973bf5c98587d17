import { withHistory } from '@flint/store/history';
import type { RecordedRun } from '@flint/store/run-history';
import { loadConfig } from '@flint/vault/config-file';
import { findHook } from '@flint/vault/list-hooks';
import * as z from 'zod/mini';
import { flag, optionalText } from '../notes/inputs.ts';
import { operation } from '../operation.ts';
import { limited, parseSince, wholeNumber } from './filters.ts';

const USUAL_COUNT = 20;
const HOUR_MS = 3_600_000;
/** Each period as so many buckets of so many milliseconds. */
const PERIODS = {
  hour: [30, HOUR_MS / 30],
  day: [24, HOUR_MS],
  week: [28, 6 * HOUR_MS],
  month: [30, 24 * HOUR_MS],
} as const;

export const list = operation(
  {
    hook: optionalText,
    failed: flag,
    since: optionalText,
    before: wholeNumber(0),
    limit: wholeNumber(1),
  },
  (input, { root, tell }): RecordedRun[] => {
    requireKnownHook(root, input.hook);
    const filter = { ...input, since: parseSince(input.since) };
    return withHistory(root, ({ runs }) => limited(input, USUAL_COUNT, tell, (most) => runs.page(filter, most))).runs;
  },
);

export const show = operation({ run: z.number() }, ({ run }, { root }) =>
  withHistory(root, ({ runs }) => runs.existing(run)),
);

export const activity = operation(
  { period: z.optional(z.enum(['hour', 'day', 'week', 'month'])) },
  ({ period = 'day' }, { root }) => {
    const [count, bucketMs] = PERIODS[period];
    // Buckets begin on the local clock's round times, and the last bucket is the one under way.
    const offset = new Date().getTimezoneOffset() * 60_000;
    const from = (Math.floor((Date.now() - offset) / bucketMs) + 1 - count) * bucketMs + offset;
    const hooks = withHistory(root, ({ runs }) => runs.activity(from, bucketMs, count));
    return { from: new Date(from).toISOString(), bucketMs, hooks };
  },
);

/** A misspelt name would pass for a hook without runs. A hook that was removed is known as long as it has runs. */
export function requireKnownHook(root: string, hook: string | undefined): void {
  if (hook !== undefined && !withHistory(root, ({ runs }) => runs.hasHook(hook))) findHook(loadConfig(root), hook);
}
