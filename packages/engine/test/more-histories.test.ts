import { test } from 'vitest';
import { checkHistories } from './simulation/random-histories.ts';

test('the promise holds in as many more random histories', { timeout: 3_600_000 }, () => checkHistories(1));
