// Installs Flint outside the checkout, from the tarball and from git, and has each run TypeScript hooks, and hooks
// and a program that import the library.
// The tarball's install is also run on each later Node.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { installNode, LATER_NODES } from './install-node.mjs';
import { scratchFlint } from './scratch-flint.mjs';

const repo = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'flint-install-'));
// `npm run` puts the checkout's tsx on PATH, and a user's machine has none.
process.env.PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
// Any attempt to compile native code fails.
Object.assign(process.env, { CC: 'false', CXX: 'false' });

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

const HOOK = `import { readFileSync } from 'node:fs';
import type { HookInput } from 'flint';
const { event }: HookInput<'StatusChanged'> = JSON.parse(readFileSync(0, 'utf8'));
const version = require('node:child_process').execSync('flint --version');
import('../lib/late.mts').then(({ late }) => require('node:fs').appendFileSync('ran', [event.payload.to, late, version].join(' ')));
`;

/** Uses what Node alone cannot run. It appends, so that a second run would show. */
const MODULE_HOOK = `import { fork } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { Colour } from './colour';
import { Shapes } from './shapes.js';
import { Box } from '~/box';
const line = /module\\.mts:(\\d+)/.exec(new Error().stack!)?.[1];
const [forked] = await once(fork(import.meta.dirname + '/child.mts'), 'message');
const major: string = process.versions.node.split('.')[0];
const isMain = import.meta.main ?? major === '20';
const seen = [major, isMain, Colour[0], Shapes.sides, new Box(3).size, line, forked];
appendFileSync('ran-module', seen.join(' ') + '\\n');
appendFileSync('loaded', Object.keys(require.cache).join('\\n') + '\\n');
`;

/** Each sets a property that is named after its extension. */
const IMPORTING = ['mjs', 'cjs', 'mts', 'ts'];
const importingHook = (
  extension,
) => `${extension === 'cjs' ? "const { openFlint, readHookInput } = require('flint');" : "import { openFlint, readHookInput } from 'flint';"}
openFlint().then(({ notes }) => notes.set({ note: readHookInput().note.path, values: { ${extension}: true } }));
`;

const PROGRAM = `import { type HookInput, openFlint } from 'flint';
export const tag = (input: HookInput<'TagAdded'>): string => input.event.payload.tag;
export async function titles(root: string): Promise<string[]> {
  const flint = await openFlint(root);
  await flint.notes.create({ title: 'Made' });
  return (await flint.notes.list()).map(({ title }) => title);
}
`;

const FILES = {
  ...Object.fromEntries(IMPORTING.map((extension) => [`hooks/importing.${extension}`, importingHook(extension)])),
  'hooks/typed.ts': HOOK,
  'hooks/module.mts': MODULE_HOOK,
  'hooks/colour.ts': 'export enum Colour { Red }',
  'hooks/shapes.ts': 'export namespace Shapes { export const sides = 4; }',
  'hooks/child.mts': "import { Colour } from './colour';\nprocess.send!(Colour[0], () => process.disconnect());",
  'lib/box.ts': 'export class Box { constructor(public size: number) {} }',
  'lib/late.mts': "export const late: string = await 'late';",
  'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '~/*': ['./lib/*'] } } }),
};

/** It has `module.registerHooks`, but tsx does not use that yet. */
const NODE_WITH_EARLY_HOOKS = '22.18';

function tarball() {
  return [join(scratch, run(repo, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1))];
}

/** A repository of the files as they are now, committed or not. */
function gitRepository() {
  const copy = join(scratch, 'repository');
  for (const file of run(repo, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file && existsSync(join(repo, file))) cpSync(join(repo, file), join(copy, file));
  }
  run(copy, 'git', 'init', '--quiet', '--initial-branch=main');
  run(copy, 'git', 'add', '--all');
  run(
    copy,
    'git',
    '-c',
    'user.name=Check',
    '-c',
    'user.email=check@example.invalid',
    'commit',
    '--quiet',
    '--message=Check',
  );
  return ['--install-links', '--allow-git=all', `git+${pathToFileURL(copy)}`];
}

async function runHooks(prefix, version) {
  const [major] = version.split('.');
  const flint = await scratchFlint('Installed', [join(prefix, 'bin', 'flint')]);
  try {
    for (const [path, text] of Object.entries(FILES)) flint.write(path, text);
    const hooks = ['typed.ts', 'module.mts', ...IMPORTING.map((extension) => `importing.${extension}`)].map(
      (file) => `[[hooks.StatusChanged]]\ncommand = "./hooks/${file}"\ntimeout = 120\n`,
    );
    flint.write('flint-hooks.toml', hooks.join(''));
    await flint.flint('runtime', 'start');
    flint.write('Mesh/a.md', '---\nstatus: done\n---\n');
    await flint.flint('runtime', 'wait');
    assert.deepEqual(
      [...flint.lines('ran'), ...flint.lines('ran-module')],
      [`done late ${(await flint.flint('--version')).trim()}`, `${major} true Red 4 3 7 Red`],
      await flint.flint('runtime', 'logs'),
    );
    const { frontmatter } = JSON.parse(await flint.flint('note', 'show', 'a', '--json'));
    assert.deepEqual(
      Object.keys(frontmatter).sort(),
      ['status', ...IMPORTING].sort(),
      await flint.flint('runtime', 'logs'),
    );
    const fellBack = flint.lines('loaded').some((file) => file.endsWith('/tsx/dist/esm/index.mjs'));
    if (version === NODE_WITH_EARLY_HOOKS) assert.ok(fellBack, 'Nothing tries the fallback to tsx/esm any more.');
    if (LATER_NODES.includes(version)) assert.ok(!fellBack, `Node ${version} fell back to the slow tsx/esm.`);
  } finally {
    await flint.remove();
  }
}

async function check(name, source) {
  const prefix = join(scratch, `from ${name}`);
  mkdirSync(prefix);
  run(scratch, 'npm', 'install', '--global', '--prefix', prefix, '--prefer-offline', '--loglevel=error', ...source());
  await runHooks(prefix, process.versions.node);
  for (const file of ['LICENSE', 'dist/THIRD-PARTY-LICENSES.txt']) {
    assert.ok(existsSync(join(prefix, 'lib/node_modules/flint', file)), `${file} is not in the package`);
  }

  const lib = join(prefix, 'lib');
  writeFileSync(join(lib, 'program.mts'), PROGRAM);
  run(lib, join(repo, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'program.mts');
  const flint = await scratchFlint('Imported', [join(prefix, 'bin', 'flint')]);
  try {
    const code = "import('./program.mjs').then(async ({ titles }) => console.log(...(await titles(process.argv[1]))))";
    const printed = execFileSync(process.execPath, ['-e', code, flint.root], {
      cwd: lib,
      env: flint.env,
      encoding: 'utf8',
    });
    assert.match(printed, /\bMade\b/);
  } finally {
    await flint.remove();
  }
  console.log(`Installed from ${name}: the hooks ran, and a program that imports the library compiled and ran.`);
  return prefix;
}

try {
  const prefix = await check('the tarball', tarball);
  await check('git', gitRepository);
  const { PATH } = process.env;
  for (const version of [NODE_WITH_EARLY_HOOKS, ...LATER_NODES]) {
    process.env.PATH = [dirname(installNode(version, scratch)), PATH].join(delimiter);
    await runHooks(prefix, version);
    console.log(`On Node ${version}: the hooks ran.`);
    process.env.PATH = PATH;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
