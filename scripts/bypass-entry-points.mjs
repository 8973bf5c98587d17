import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const namesIn = (list) =>
  list
    .split(',')
    .map((name) => name.trim())
    .filter((name) => name && !name.startsWith('type '));

/** The file that declares each name which a package's entry point re-exports. */
function sourcesOf(specifier) {
  const entry = fileURLToPath(import.meta.resolve(specifier));
  const exports = [...readFileSync(entry, 'utf8').matchAll(/^export \{([^}]*)\} from '(\.[^']+)';/gm)];
  return new Map(exports.flatMap(([, list, file]) => namesIn(list).map((name) => [name, join(dirname(entry), file)])));
}

/**
 * Points each import from one of our packages at the file that declares the name. esbuild splits code by which files
 * can be reached, so through the entry points every command would load whole packages and all that they use.
 */
export const bypassEntryPoints = {
  name: 'bypass-entry-points',
  setup(build) {
    build.onLoad({ filter: /\/(apps|packages)\/[^/]+\/src\/.*\.ts$/ }, ({ path }) => {
      const contents = readFileSync(path, 'utf8').replace(
        /^import \{([^}]*)\} from '(@flint\/[^']+)';/gm,
        (_, list, specifier) => {
          const sources = sourcesOf(specifier);
          const from = (name) => JSON.stringify(sources.get(name.split(' ')[0]) ?? specifier);
          return namesIn(list)
            .map((name) => `import { ${name} } from ${from(name)};`)
            .join(' ');
        },
      );
      return { contents, loader: 'ts' };
    });
  },
};
