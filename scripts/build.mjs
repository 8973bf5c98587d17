// Builds dist/. Everything is bundled, which keeps start-up short, except the packages that carry native code.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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
  actions: 'packages/edits/src/steps/thread-main.ts',
  server: 'apps/dashboard/src/main.ts',
  'async-hook': 'packages/edits/src/hooks/async-main.ts',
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
  banner: { js: "(function (require, __filename) { 'use strict';" },
  footer: { js: '})' },
  // Cached code cannot call Node's import(), and toAscii would change the raw text of a tagged template.
  supported: { 'dynamic-import': false, 'template-literal': false },
  plugins: [quickerLibraries],
};

/** Its start is most of its time, so it does without readable names. With FLINT_DEBUG, the whole command line runs. */
const noteBundle = { ...bundles, entryPoints: { note: 'apps/cli/src/note-main.ts' }, minifyIdentifiers: true };

/** Too small to gain from a cache. */
const plainScripts = {
  ...shared,
  entryPoints: {
    flint: 'apps/cli/src/bin.cts',
    'load-bundle': 'packages/platform/src/load-bundle.ts',
    'quick-status': 'apps/cli/src/quick-status.ts',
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
  if (name !== 'cli' && name !== 'note')
    writeFileSync(`dist/${name}.cjs`, `require('./load-bundle.cjs').loadBundle('${name}');\n`);
}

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
chmodSync('dist/flint.cjs', 0o755);

writeBuildRecord('dist', version);

await makeCodeCaches('dist/bundles').catch((error) => console.warn(`Built without code caches: ${error.message}`));

writeFileSync('dist/flint-hooks.schema.json', execFileSync(process.execPath, ['dist/flint.cjs', 'hooks', 'schema']));
cpSync('packages/hooks/src/public-types.ts', 'dist/index.d.ts');
writeFileSync('dist/index.js', 'export {};\n');
writeFileSync(
  'dist/THIRD-PARTY-LICENSES.txt',
  licenseNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
);
