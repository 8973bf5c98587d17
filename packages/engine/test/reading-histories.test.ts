import { test } from 'vitest';
import { checkHistories } from './simulation/random-histories.ts';

test('in random histories, hooks run for every real change and for no false one', { timeout: 3_600_000 }, () =>
  checkHistories('reading'),
);
