// Checks the direction of imports, and that pure code can reach no disk, clock, process or network.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';
import { parseSync, Visitor } from 'oxc-parser';

const words = (text) => text.trim().split(/\s+/);

/** Each package may import only those after it. */
const PACKAGES = words(`
  cli dashboard api daemon engine shards exports edits store vault hooks workspace platform notes files`);
/** Of the other packages, each front end may import only these: the API's entry points, and basics that touch no Flint. */
const FRONT_ENDS = {
  cli: /^@flint\/(?:api(?:\/hooks|\/event-words)?|(?:files|dashboard)\/.+)$/,
  dashboard: /^@flint\/(?:api(?:\/hooks|\/event-words)?|(?:files|platform)\/.+)$/,
};
/** The order of the engine's folders. `.` is the files at the top of its source. */
const ENGINE_FOLDERS = words('engine timers queue watch changes .');

/** The rules below hold for these packages, and for every file that they take a value from. Types are free. */
const PURE_PACKAGES = ['engine', 'hooks', 'notes'];
/** What pure code may import from Node's own modules. */
const PURE_MODULES = {
  'node:buffer': ['isUtf8'],
  'node:crypto': ['createHash', 'hash'],
  'node:path': ['posix', 'sep'],
  'node:querystring': ['unescape'],
  'node:util': ['isDeepStrictEqual'],
};
/** The libraries that it may import. Their own code is not checked, so ours must hand them the time and their input. */
const PURE_LIBRARIES = words(`
  @iarna/toml/parse-string.js @lezer/markdown croner fastest-levenshtein gray-matter js-yaml liquidjs minimatch moment
  yaml zod/mini`);
/** The globals that pure code may use in any way. */
const PURE_GLOBALS = words(`
  Array Boolean Buffer Error Infinity JSON Map NaN Number Object Promise Proxy Reflect RegExp Set String Symbol URL
  WeakMap decodeURIComponent encodeURIComponent structuredClone undefined`);
/** The globals that it may use only in some ways. `§` stands for the global, in code as esbuild prints it. */
const PURE_USES = {
  Date: /new §\((?!\)|\.\.\.)|instanceof §|§\.(?:parse|UTC)\b/g,
  Math: /§\.(?!random\b)/g,
  // The module is checked like any other import.
  require: /§\("[^"]+"\)/g,
};
/** Further globals for single files, each with its reason. */
const EXCEPTIONS = {
  // It only asks whether the name of a time zone is known.
  'packages/hooks/src/time/cron.ts': ['Intl'],
};

const KEYWORDS = words(`
  await break case catch class const continue debugger default delete do else enum export extends false finally for
  function if import in instanceof new null return super switch this throw true try typeof var void while with yield`);

/** The faults of these files, and of those that pure ones lead to. `read` gives a file's source. */
export function faultsOf(files, read) {
  const faults = files.flatMap((file) =>
    importsOf(file, read(file)).flatMap(({ from }) => {
      const fault = from && directionFault(file, from);
      return fault ? `${file}: ${from} ${fault}` : [];
    }),
  );
  // For each file that must be pure, the file that imports it. The map grows while it is walked.
  const pure = new Map(files.filter((file) => PURE_PACKAGES.includes(packageOf(file))).map((file) => [file]));
  for (const [file, importer] of pure) {
    const refused = forbiddenGlobals(file, read(file));
    for (const { from, names, isType } of importsOf(file, read(file))) {
      if (isType) continue;
      const [target, allowed] = [from && resolve(file, from), PURE_MODULES[from]];
      if (target && !pure.has(target)) pure.set(target, file);
      if (target || PURE_LIBRARIES.includes(from)) continue;
      if (!allowed) refused.push(from ?? 'a computed import()');
      else refused.push(...names.filter((name) => !allowed.includes(name)).map((name) => `${name} of ${from}`));
    }
    const why = importer ? ` (${importer} imports this file)` : '';
    faults.push(...refused.map((what) => `${file}: ${what} is not for pure code${why}`));
  }
  return faults;
}

function packageOf(file) {
  return file.split('/')[1];
}

/** The file that an import names; undefined for an outside module. */
function resolve(file, from) {
  if (from.startsWith('.')) return posix.join(file, '..', from);
  const [, name, path = 'index'] = /^@flint\/([^/]+)(?:\/(.+))?$/.exec(from) ?? [];
  return name && `packages/${name}/src/${path}.ts`;
}

function directionFault(file, from) {
  const target = resolve(file, from);
  if (!target) return undefined;
  const pointsUp = (order, partOf) => {
    const [own, other] = [file, target].map((each) => order.indexOf(partOf(each)));
    return own < 0 || other < own;
  };
  const folderOf = (path) => /^packages\/engine\/src\/([^/]+)\//.exec(path)?.[1] ?? '.';
  if (from.startsWith('.') && packageOf(target) !== packageOf(file)) return 'reaches into another package';
  if (!from.startsWith('.') && FRONT_ENDS[packageOf(file)]?.test(from) === false) return 'goes around the API';
  const isInEngine = packageOf(file) === 'engine' && packageOf(target) === 'engine';
  return (isInEngine ? pointsUp(ENGINE_FOLDERS, folderOf) : pointsUp(PACKAGES, packageOf)) ? 'points up' : undefined;
}

/** `from` is undefined for a computed import. The name `*` stands for a whole module. */
function importsOf(file, source) {
  const found = [];
  const add = (from, { specifiers, importKind, exportKind } = {}) => {
    const values = specifiers?.filter((each) => (each.importKind ?? each.exportKind) !== 'type');
    const nameOf = (each) => (each.type === 'ExportSpecifier' ? each.local : each.imported)?.name ?? '*';
    found.push({
      from: from.value,
      names: values?.map(nameOf) ?? ['*'],
      isType: (importKind ?? exportKind) === 'type',
    });
  };
  new Visitor({
    ImportDeclaration: (node) => add(node.source, node),
    ExportAllDeclaration: (node) => add(node.source, node),
    ExportNamedDeclaration: (node) => node.source && add(node.source, node),
    ImportExpression: (node) => add(node.source),
    TSExternalModuleReference: (node) => add(node.expression),
    CallExpression: ({ callee, arguments: [first] }) => callee.name === 'require' && first?.value && add(first),
  }).visit(parseSync(file, source).program);
  return found;
}

/** esbuild's `define` replaces a name only where nothing declares it, so defining every word marks the globals. */
function forbiddenGlobals(file, source) {
  const allowed = [...PURE_GLOBALS, ...(EXCEPTIONS[file] ?? [])];
  const plain = transformSync(source, { loader: 'ts' }).code;
  const names = ['import.meta', ...new Set(plain.match(/(?<![\w$])[A-Za-z_$][\w$]*/g))];
  const suspects = names.filter((name) => !KEYWORDS.includes(name) && !allowed.includes(name));
  const define = Object.fromEntries(suspects.map((name, at) => [name, `GLOBAL_${at}_`]));
  const { code } = transformSync(plain, { define });
  return suspects.filter((name) => {
    if (!code.includes(define[name])) return false;
    const marked = code.replaceAll('§', '').replaceAll(define[name], '§');
    return !Object.hasOwn(PURE_USES, name) || marked.replace(PURE_USES[name], '').includes('§');
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const sources = ['apps', 'packages'].flatMap((top) => readdirSync(top).map((name) => `${top}/${name}/src`));
  const files = [...sources, 'apps/dashboard/page']
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
    )
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file));
  const faults = faultsOf(files, (file) => readFileSync(file, 'utf8'));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
