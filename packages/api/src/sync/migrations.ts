import type { FlintConfig } from '@flint/workspace/config';
import { updateIdentity } from '@flint/workspace/identity';
import type { Change, Plan } from '@flint/workspace/plan';
import { planOldConnections } from './old-connections.ts';
import { planOldReferences } from './old-references.ts';

// A migration is due whenever it finds its old format on disk. The record in flint.json cannot decide that, because it is
// committed, while the files to convert are ignored by git and so differ on every machine.
const MIGRATIONS: Record<string, (config: FlintConfig) => Promise<Change[]>> = {
  'connection-folders': planOldConnections,
  'workspace-references': planOldReferences,
};

export async function planMigrations(config: FlintConfig): Promise<Plan> {
  const plan: Plan = [];
  for (const [id, find] of Object.entries(MIGRATIONS)) {
    const changes = await find(config).catch((failure: unknown) => {
      plan.push({ failure });
      return [];
    });
    for (const { change, apply } of changes) {
      plan.push({
        change,
        async apply(reporter) {
          await apply(reporter);
          await updateIdentity(config, (identity) => {
            identity.migrations = { [id]: new Date().toISOString(), ...identity.migrations };
          });
        },
      });
    }
  }
  return plan;
}
