import { join } from 'node:path';
import type { FlintConfig } from '@flint/workspace/config';
import type { Plan } from '@flint/workspace/plan';
import { StateFile } from '@flint/workspace/state-file';
import { tablesOfOthers } from '@flint/workspace/typos';
import * as z from 'zod/mini';
import { codebasesOfNuu, REFERENCES_FILE } from '../links/nuu-references.ts';

const schema = z.object({ named: z._default(z.array(z.string()), () => []) });

/** Names the tables and state files of other tools, each once on a machine. */
export async function planOtherTools(config: FlintConfig): Promise<Plan> {
  const { root } = config;
  const found = [
    ...tablesOfOthers(config).map((table) => `[${table}] in flint.toml`),
    ...(codebasesOfNuu(root) ? [REFERENCES_FILE] : []),
  ];
  if (found.length === 0) return [];
  const state = new StateFile(join(root, '.flint', 'other-tools.json'), schema, 'Nothing of worth was in it.');
  const { named } = await state.read();
  return found
    .filter((what) => !named.includes(what))
    .map((what) => ({
      change: `leave ${what} alone, as it belongs to another tool`,
      apply: () => state.update((now) => now.named.push(what)),
    }));
}
