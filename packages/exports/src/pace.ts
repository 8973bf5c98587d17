import { setImmediate } from 'node:timers/promises';
import type { OnProgress } from './bundle.ts';

const STEPS_BETWEEN_PAUSES = 50;

/** Goes through items, which may grow meanwhile, with pauses in which a held lock is renewed and progress shown. */
export async function eachWithProgress<Item>(
  items: readonly Item[],
  label: string,
  onProgress: OnProgress | undefined,
  visit: (item: Item) => void | Promise<void>,
): Promise<void> {
  for (const [index, item] of items.entries()) {
    await visit(item);
    if ((index + 1) % STEPS_BETWEEN_PAUSES !== 0) continue;
    onProgress?.(`${label} ${index + 1} of ${items.length}`);
    await setImmediate();
  }
}
