import type { FlintConfig } from '../config.ts';
import { readIdentity, updateIdentity } from '../identity.ts';
import type { Plan } from '../plan.ts';

export function planIdentity(config: FlintConfig): Plan {
  if (readIdentity(config.root)?.id) return [];
  return [{ change: 'give this Flint an id in flint.json', apply: () => updateIdentity(config, () => {}) }];
}

export function stampSynced(config: FlintConfig): Promise<void> {
  return updateIdentity(config, (identity) => {
    identity.synced = new Date().toISOString();
  });
}
