import { expect, test } from 'vitest';
import { faultsOf } from '../scripts/check-imports.mjs';

test.each([
  ['packages/edits/src/a.ts', "import type { A } from '@flint/engine/world';", 'points up'],
  ['packages/notes/src/a.ts', "const a = await import('@flint/hooks/reply');", 'points up'],
  ['packages/notes/src/a.ts', "import {\n  a,\n} from '../../files/src/a.ts';", 'another package'],
  ['packages/engine/src/changes/a.ts', "import { a } from '../queue/a.ts';", 'points up'],
  ['packages/engine/src/unlisted/a.ts', "import { a } from '../world.ts';", 'points up'],
  ['packages/engine/src/queue/a.ts', "import { statSync } from 'node:fs';", 'not for pure code'],
  ['packages/hooks/src/a.ts', 'const now = Date.now();', 'not for pure code'],
])('%s may not hold %j', (file, source, fault) => {
  expect(faultsOf(file, source)).toEqual([expect.stringContaining(fault)]);
});
