// Node loads this before each script that a hook starts, so that `flint` means this Flint's library there.
import fs = require('node:fs');
import Module = require('node:module');
import path = require('node:path');

const IMPORTS = /\b(?:from|import|require)\s*\(?\s*['"`](flint|\.\.?\/[^'"`\n]+)['"`]/g;

const resolving = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
const resolveFilename = resolving._resolveFilename;
resolving._resolveFilename = function (request, ...rest) {
  return request === 'flint' ? path.join(__dirname, 'index.cjs') : resolveFilename.call(this, request, ...rest);
};

let isProvided = false;

/** Does the same for `import`. Before Node 22.15 that starts a loader thread, which takes about 50 ms. */
function provideToModules(): void {
  if (isProvided) return;
  isProvided = true;
  const found = { url: require('node:url').pathToFileURL(path.join(__dirname, 'index.js')).href, shortCircuit: true };
  const { registerHooks } = Module as { registerHooks?(hooks: { resolve: Module.ResolveHook }): unknown };
  if (registerHooks) {
    registerHooks({
      // These hooks see `require` too, which has a file of its own.
      resolve: (name, context, next) =>
        name === 'flint' && [...context.conditions].includes('import') ? found : next(name, context),
    });
  } else if (require('node:worker_threads').isMainThread) {
    const code = `export const resolve = (name, context, next) => name === 'flint' ? ${JSON.stringify(found)} : next(name, context);`;
    Module.register(`data:text/javascript,${encodeURIComponent(code)}`);
  }
}

/** Whether the code imports `flint`, itself or through the files that it names by a relative path. */
function importsFlint(code: string, folder: string, seen = new Set<string>()): boolean {
  return [...code.matchAll(IMPORTS)].some(([statement, name = '']) =>
    name === 'flint' ? !statement.startsWith('require') : fileImportsFlint(path.resolve(folder, name), seen),
  );
}

function fileImportsFlint(named: string, seen: Set<string>): boolean {
  try {
    const file = fs.realpathSync.native(fs.existsSync(named) ? named : require.resolve(named));
    // Installed tools, and Flint itself, may be large and never need it.
    if (seen.has(file) || file.startsWith(__dirname + path.sep) || /[\\/]node_modules[\\/]/.test(file)) return false;
    return (
      fs.statSync(file).isFile() && importsFlint(fs.readFileSync(file, 'latin1'), path.dirname(file), seen.add(file))
    );
  } catch {
    // Node reports a file that cannot be loaded, if the script ever gets to it.
    return false;
  }
}

const script = process.argv[1];
if (importsFlint(process.execArgv.join(' '), '.') || (script && fileImportsFlint(script, new Set())))
  provideToModules();

export = { provideToModules };
