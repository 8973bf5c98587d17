import { fileURLToPath } from 'node:url';

const LOAD_LIBSQL = fileURLToPath(new URL('load-libsql.cjs', import.meta.url));
const NO_YAML = `exports.safeLoad = exports.safeDump = () => { throw new Error('gray-matter needs a YAML engine.'); };`;

/**
 * An esbuild plug-in that leaves out work which libraries do as they load, and which Flint has no use for. Without it,
 * each `flint note set` in a hook takes 141 ms of CPU time in place of 120 ms.
 */
export const quickerLibraries = {
  name: 'quicker-libraries',
  setup(build) {
    build.onResolve({ filter: /^libsql$/ }, ({ importer }) =>
      importer === LOAD_LIBSQL ? undefined : { path: LOAD_LIBSQL },
    );
    // We hand gray-matter our own engine. Its default is a second js-yaml, which also looks for esprima on the disk.
    build.onResolve({ filter: /^js-yaml$/ }, ({ importer }) =>
      /gray-matter[\\/]lib/.test(importer) ? { path: 'js-yaml', namespace: 'left-out' } : undefined,
    );
    build.onLoad({ filter: /^js-yaml$/, namespace: 'left-out' }, () => ({ contents: NO_YAML }));
  },
};
