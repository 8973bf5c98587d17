import { expect, test } from 'vitest';
import { faultsOf } from '../scripts/check-imports.mjs';

const HELPERS = {
  'packages/files/src/pure.ts': 'export const a = 1;',
  'packages/files/src/near.ts': "export { a } from './far.ts';",
  'packages/files/src/far.ts': "export { readFileSync as a } from 'node:fs';",
};

const faultsIn = (file, source) => faultsOf([file], (path) => (path === file ? source : HELPERS[path]));

test.each([
  ['packages/edits/src/a.ts', "import type { A } from '@flint/engine/world';", 'points up'],
  ['packages/store/src/a.ts', "const a = await import('@flint/engine/world');", 'points up'],
  ['packages/store/src/a.ts', "import {\n  a,\n} from '../../files/src/a.ts';", 'another package'],
  ['packages/engine/src/changes/a.ts', "import type { A } from '../queue/a.ts';", 'points up'],
  ['packages/engine/src/unlisted/a.ts', "import type { A } from '../world.ts';", 'points up'],
  ['apps/cli/src/a.ts', "import type { A } from '@flint/store/history';", 'around the API'],
  ['apps/cli/src/a.ts', "import { a } from '@flint/platform/system';", 'around the API'],
  ['apps/dashboard/src/a.ts', "const a = await import('@flint/api/notes/changes');", 'around the API'],
  ['apps/dashboard/page/a.tsx', "import { a } from '@flint/hooks/recipes';", 'around the API'],
])('%s may not hold %j', (file, source, fault) => {
  expect(faultsIn(file, source)).toEqual([expect.stringContaining(fault)]);
});

test.each([
  ["import { statSync } from 'node:fs';", 'node:fs'],
  ['import { statSync } from "fs"', 'fs'],
  ["import 'node:net';", 'node:net'],
  ["import { type Stats } from 'node:fs';", 'node:fs'],
  ["export * from 'node:fs';", 'node:fs'],
  ["export { randomUUID } from 'node:crypto';", 'randomUUID of node:crypto'],
  ["import * as crypto from 'node:crypto';", '* of node:crypto'],
  ["import { resolve } from 'node:path';", 'resolve of node:path'],
  ["import('node:fs');", 'node:fs'],
  ["import('node:' + 'fs');", 'a computed import()'],
  ["require('node:fs');", 'node:fs'],
  ['const load = require;', 'require'],
  ["import { a } from '@flint/files/near';", 'node:fs'],
  ["fetch('/');", 'fetch'],
  ["globalThis['Da' + 'te'].now();", 'globalThis'],
  ['Date.now();', 'Date'],
  ['Date();', 'Date'],
  ['new Date;', 'Date'],
  ['new Date(...[]);', 'Date'],
  ['const { now } = Date;', 'Date'],
  ['new Intl.DateTimeFormat().format();', 'Intl'],
  ['Math.random();', 'Math'],
  ["Math['random']();", 'Math'],
  ['queueMicrotask(() => {});', 'queueMicrotask'],
  ['setTimeout(() => {});', 'setTimeout'],
  ['const own = (process) => process; const { env } = process;', 'process'],
  ['export const all = { performance };', 'performance'],
  ['import.meta.url;', 'import.meta'],
  ["new Function('return this')();", 'Function'],
  ['SomeFutureClock.now();', 'SomeFutureClock'],
])('pure code may not hold %j', (source, what) => {
  for (const name of ['engine', 'hooks', 'notes']) {
    const faults = faultsIn(`packages/${name}/src/a.ts`, source);
    expect(faults).toEqual([expect.stringContaining(`: ${what} is not for pure code`)]);
  }
});

test.each([
  "import type { Stats } from 'node:fs';",
  "import { a } from '@flint/files/pure';",
  "import { posix } from 'node:path';",
  "export const a = [new Date(0), Date.parse(''), Math.max(1), {} instanceof Date];",
  "export const a = (process) => [process.pid, 'Date.now()', { fetch: 1 }.fetch]; // fetch()",
])('pure code may hold %j', (source) => {
  expect(faultsIn('packages/engine/src/a.ts', source)).toEqual([]);
});
