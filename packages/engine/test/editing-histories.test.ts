import { test } from 'vitest';
import { checkHistories } from './simulation/random-histories.ts';

test('in random histories, Flint loses nothing, makes each edit once, and can undo all', { timeout: 3_600_000 }, () =>
  checkHistories('editing'),
);
