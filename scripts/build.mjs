// Builds dist/. Everything is bundled, which keeps start-up short, except the packages that carry native code.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { writeBuildRecord } from './build-record.mjs';
import { makeCodeCaches } from './code-caches.mjs';
import { licenseNotices } from './license-notices.mjs';
import { quickerLibraries } from './quicker-libraries.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Run by load-bundle.ts. Each `import()` in them still evaluates its modules only when it is reached. */
const BUNDLES = {
  cli: 'apps/cli/src/main.ts',
  daemon: 'packages/daemon/src/main.ts',
  actions: 'packages/daemon/src/action-thread-main.ts',
  server: 'apps/dashboard/src/main.ts',
  'async-hook': 'packages/edits/src/hooks/async-main.ts',
  library: 'packages/api/src/library/main.ts',
};

const shared = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  metafile: true,
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  logLevel: 'warning',
  external: Object.keys(dependencies),
  define: { FLINT_VERSION: JSON.stringify(version), 'import.meta.url': 'importMetaUrl' },
  inject: ['scripts/import-meta-url.mjs'],
};

const bundles = {
  ...shared,
  entryPoints: BUNDLES,
  outdir: 'dist/bundles',
  banner: { js: "(function (require, __filename, module) { 'use strict';" },
  footer: { js: '})' },
  // Cached code cannot call Node's import(), and toAscii would change the raw text of a tagged template.
  supported: { 'dynamic-import': false, 'template-literal': false },
  plugins: [quickerLibraries],
};

/**
 * The command line once more, with only what `flint note` can reach, since hooks run that command all the time. With the
 * whole bundle, `flint note set` takes 5 to 9 % more CPU time. Its names are shortened, so FLINT_DEBUG runs the whole one.
 */
const noteBundle = {
  ...bundles,
  entryPoints: { note: BUNDLES.cli },
  minifyIdentifiers: true,
  plugins: [...bundles.plugins, { name: 'only-note-commands', setup: leaveOutOtherCommands }],
};

function leaveOutOtherCommands({ onResolve }) {
  onResolve({ filter: /^\./ }, ({ kind, importer, path }) => {
    const isRow = kind === 'dynamic-import' && /(?:cli.src.program|api.src.table)\.ts$/.test(importer);
    return isRow && !/^\.\/(?:commands\/note\.ts|notes\/)/.test(path) ? { external: true } : undefined;
  });
}

/** Too small to gain from a cache. */
const plainScripts = {
  ...shared,
  entryPoints: {
    'load-bundle': 'packages/platform/src/load-bundle.ts',
    'provide-flint': 'packages/platform/src/scripts/provide-flint.cts',
    'run-typescript': 'packages/platform/src/scripts/run-typescript.cts',
  },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
};

/** esbuild leaves regular expressions as written, and one wide character doubles the memory that a source takes. */
function toAscii(code) {
  return code.replace(/\\?([^\0-\x7f])|\\\\/g, (all, wide) =>
    wide ? `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}` : all,
  );
}

const page = {
  entryPoints: ['main.tsx', 'style.css', 'index.html', 'icon.svg'].map((file) => `apps/dashboard/page/${file}`),
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir: 'dist/page',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });
const results = await Promise.all([page, bundles, noteBundle, plainScripts].map((options) => build(options)));
for (const name of [...Object.keys(BUNDLES), 'note']) {
  const file = `dist/bundles/${name}.js`;
  writeFileSync(file, toAscii(readFileSync(file, 'utf8')));
}

const LOAD = "require('./load-bundle.cjs').loadBundle";
const { cli: _cli, library: _library, ...processes } = BUNDLES;
for (const name of Object.keys(processes)) writeFileSync(`dist/${name}.cjs`, `${LOAD}('${name}');\n`);
// Scripts and prompts ask for the version often, and loading the bundle would double the time of the answer.
const BIN = `#!/usr/bin/env node
if (process.argv.length === 3 && process.argv[2] === '--version') require('node:fs').writeSync(1, '${version}\\n');
else ${LOAD}(process.argv[2] === 'note' && !process.env.FLINT_DEBUG ? 'note' : 'cli');
`;
writeFileSync('dist/flint.cjs', BIN, { mode: 0o755 });

// A cache is saved as the process exits, which the library may arrange only in a hook's process.
writeFileSync('dist/index.cjs', `module.exports = ${LOAD}('library', 'FLINT_EVENT' in process.env).library;\n`);
writeFileSync(
  'dist/index.js',
  `import { createRequire } from 'node:module';
export const { FlintError, openFlint, readHookInput } = createRequire(import.meta.url)('./index.cjs');
`,
);
const types = ['packages/hooks/src/public-types.ts', 'packages/api/src/library/published.ts'].map((file) =>
  readFileSync(file, 'utf8').replace(/^(?:\/\/.*\n)+(?:import [^;]+;\n)?/, ''),
);
// Without the empty export, a declaration file would export even the types that are not marked so.
writeFileSync('dist/index.d.ts', `/// <reference lib="es2018" />\n${types.join('')}\nexport {};\n`);

// The `flint` that hooks find on their PATH.
mkdirSync('dist/bin');
// The shell of Git for Windows would turn an argument such as "/a" into a path of Windows.
const LAUNCHER = `#!/bin/sh
[ -x "$FLINT_NODE" ] || FLINT_NODE=
script=\${0%/*}/../flint.cjs
case $OSTYPE in msys* | cygwin*) script=$(cygpath -m "$script") && export MSYS2_ARG_CONV_EXCL='*' ;; esac
exec "\${FLINT_NODE:-node}" "$script" "$@"
`;
writeFileSync('dist/bin/flint', LAUNCHER, { mode: 0o755 });
writeFileSync('dist/bin/flint.cmd', '@"%FLINT_NODE%" "%~dp0..\\flint.cjs" %*\r\n');

writeBuildRecord('dist', version);

await makeCodeCaches('dist/bundles').catch((error) => console.warn(`Built without code caches: ${error.message}`));

writeFileSync('dist/flint-hooks.schema.json', execFileSync(process.execPath, ['dist/flint.cjs', 'hooks', 'schema']));
writeFileSync(
  'dist/THIRD-PARTY-LICENSES.txt',
  licenseNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
);
