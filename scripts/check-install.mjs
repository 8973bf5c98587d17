// Installs Flint outside the checkout, from the tarball and from git, and has each run a TypeScript hook.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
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
require('node:fs').writeFileSync('ran', event.payload.to + ' ' + version);
`;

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
  return ['--install-links', `git+${pathToFileURL(copy)}`];
}

async function check(name, source) {
  const prefix = join(scratch, `from ${name}`);
  mkdirSync(prefix);
  run(scratch, 'npm', 'install', '--global', '--prefix', prefix, '--prefer-offline', '--loglevel=error', ...source());
  const flint = await scratchFlint('Installed', [join(prefix, 'bin', 'flint')]);
  try {
    flint.write('hooks/typed.ts', HOOK);
    flint.write('flint-hooks.toml', '[[hooks.StatusChanged]]\ncommand = "./hooks/typed.ts"\n');
    await flint.flint('runtime', 'start');
    flint.write('Mesh/a.md', '---\nstatus: done\n---\n');
    await flint.flint('runtime', 'wait');
    assert.deepEqual(
      flint.lines('ran'),
      [`done ${(await flint.flint('--version')).trim()}`],
      await flint.flint('runtime', 'logs'),
    );
  } finally {
    await flint.remove();
  }

  const typed =
    "import type { HookInput } from 'flint';\nexport const tag = (input: HookInput<'TagAdded'>): string => input.event.payload.tag;\n";
  writeFileSync(join(prefix, 'lib', 'typed.mts'), typed);
  run(
    join(prefix, 'lib'),
    join(repo, 'node_modules/.bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'typed.mts',
  );
  console.log(`Installed from ${name}: a TypeScript hook ran, and the exported types check.`);
}

try {
  await check('the tarball', tarball);
  await check('git', gitRepository);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
