import { test } from 'vitest';
import { checkHistories } from './simulation/random-histories.ts';

// Two files, so that two cores share them.
test('the promise holds in random histories', { timeout: 3_600_000 }, () => checkHistories(0));
