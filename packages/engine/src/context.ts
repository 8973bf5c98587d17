import type { Store } from '@flint/store/store';
import type { Problems } from './problems.ts';
import type { World } from './world.ts';

/** What every part of the engine is handed. */
export interface Context extends World {
  store: Store;
  problems: Problems;
}
