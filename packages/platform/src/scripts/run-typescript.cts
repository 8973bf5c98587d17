// The process of one TypeScript script: `node run-typescript.cjs <script> [arguments]`. It does what `tsx <script>`
// does, without tsx's parent process, and sets up the loading of ES modules only for a script that needs it.
import fs = require('node:fs');
import Module = require('node:module');
import path = require('node:path');
import url = require('node:url');
import locations = require('@flint/files/locations');

const script = path.resolve(process.argv[2] ?? '');
process.argv.splice(1, 2, script);
// So that a script which forks another TypeScript file works, as under tsx.
process.execArgv.push('--import', url.pathToFileURL(require.resolve('tsx')).href);

// From Node 22 on, this saves compiling tsx on every run. A cache is no reason to make FLINT_HOME.
const { enableCompileCache } = Module as { enableCompileCache?: (folder: string) => unknown };
const home = locations.flintHome();
if (enableCompileCache && fs.existsSync(home)) enableCompileCache(path.join(home, 'cache', 'typescript'));

// tsx fills its cache in the background, so a script that ends in `process.exit()` would be compiled on every run.
const { writeFile } = fs.promises;
fs.promises.writeFile = async (file, data, options) => {
  const isOfTsx = typeof file === 'string' && /[\\/]tsx-[^\\/]+[\\/]\d+-[\da-f]+$/.test(file);
  return isOfTsx && typeof data === 'string'
    ? fs.writeFileSync(file, data, options as fs.WriteFileOptions)
    : writeFile(file, data, options);
};

const hasThreadlessHooks = 'registerHooks' in Module;

let loadsModules = false;
function loadModules(): void {
  if (loadsModules) return;
  loadsModules = true;
  // Only in a hook has Node loaded this file.
  require.cache[path.join(__dirname, 'provide-flint.cjs')]?.exports.provideToModules();
  try {
    // This build shares its code with tsx/cjs, while tsx/esm loads a second copy of it all.
    if (hasThreadlessHooks) return void require('tsx/esm/api').register();
  } catch {
    // tsx still wants a loader thread before Node 22.22.3 and 24.11.1, and that build cannot start one.
  }
  require('tsx/esm');
}

function isEsModule(file: string): boolean {
  if (/\.[cm]ts$/.test(file)) return file.endsWith('.mts');
  for (let folder = path.dirname(file); ; folder = path.dirname(folder)) {
    const manifest = path.join(folder, 'package.json');
    if (fs.existsSync(manifest)) return /"type"\s*:\s*"module"/.test(fs.readFileSync(manifest, 'utf8'));
    if (folder === path.dirname(folder)) return false;
  }
}

const isModule = isEsModule(fs.realpathSync(script));
// First, or tsx/cjs would parse and rewrite it on every run, as it does any file with an `import()`.
if (isModule && hasThreadlessHooks) require('tsx/esm/api');
require('tsx/cjs');

if (isModule) {
  // Scripts that mix `import` with `require` must run in a "type": "module" folder too.
  globalThis.require = Module.createRequire(script);
  loadModules();
  // Only the entry point has `import.meta.main`. A Node that knows no TypeScript would take .mts for CommonJS there.
  if ((process.features as { typescript?: unknown }).typescript) Module.runMain();
  else import(url.pathToFileURL(script).href);
} else {
  const compiling = Module.prototype as unknown as { _compile(code: string, ...rest: unknown[]): unknown };
  const compile = compiling._compile;
  compiling._compile = function (code, ...rest) {
    if (/\bimport\s*\(/.test(code)) loadModules();
    // What tsx makes of `import.meta` in CommonJS has no `main`.
    return compile.call(
      this,
      code.replace(/\bdefine_import_meta_default\.main\b/g, '(require.main===module)'),
      ...rest,
    );
  };
  Module.runMain();
}
