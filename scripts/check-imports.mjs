// Fails on an import that points up, between packages or between the runtime's folders, and on deciding code that
// reaches for a clock, a disk or a process.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Each may import only those after it. */
const PACKAGES =
  'cli dashboard api daemon engine shards exports edits store vault hooks workspace platform notes files';
/** `.` is the files at the top of the runtime's source. */
const RUNTIME_FOLDERS = 'engine timers queue triggers watch changes .';
const PURE = /^packages\/(?:hooks\/|engine\/)/;
/** What pure code may take values from. From anything else it may take types. */
const PURE_IMPORTS = [
  /^\./,
  /^node:(?:path|util)$/,
  /^(?:liquidjs|minimatch|zod\/mini)$/,
  /^@flint\/(?:hooks|notes)\/(?!note-files)/,
  /^@flint\/files\/(?:error|hash|duration|nearest-word|slashes|text|toml-\w+|trash|walk)$/,
  /^@flint\/store\/(?:database|note-identity|retention)$/,
];
const OUTSIDE =
  /\b(?:Date\.now|new Date\(\)|performance\.|Math\.random|crypto\.|process\.|set(?:Timeout|Interval|Immediate)\b)/;

export function faultsOf(file, source) {
  const faults = [];
  const pointsUp = (order, from, to) => {
    const [a, b] = [from, to].map((name) => order.split(' ').indexOf(name));
    return a < 0 || b < a;
  };
  const runtimeFolder = (path) => /^packages\/engine\/src\/(?:([^/]+)\/)?/.exec(path)?.[1] ?? '.';
  const [, own] = file.split('/');
  for (const [, isType, from, dynamic] of source.matchAll(
    /^(?:import|export) (type )?(?:[^;'(=]*? from )?'(.+)';|\bimport\('(.+?)'\)/gm,
  )) {
    const name = from ?? dynamic;
    const path = name.startsWith('.') ? posix.join(file, '..', name) : undefined;
    const target = path?.split('/')[1] ?? /^@flint\/([^/]+)/.exec(name)?.[1];
    if (path && target !== own) faults.push(`${name} reaches into another package`);
    else if (target && pointsUp(PACKAGES, own, target)) faults.push(`${name} points up`);
    else if (path && own === 'engine' && pointsUp(RUNTIME_FOLDERS, runtimeFolder(file), runtimeFolder(path))) {
      faults.push(`${name} points up`);
    }
    if (PURE.test(file) && !isType && !PURE_IMPORTS.some((pattern) => pattern.test(name)))
      faults.push(`${name} is not for pure code`);
  }
  const outside = PURE.test(file) && OUTSIDE.exec(source.replace(/\/\*[\s\S]*?\*\/|\/\/ .*/g, ''));
  if (outside) faults.push(`${outside[0]} is not for pure code`);
  return faults.map((fault) => `${file}: ${fault}`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const sources = ['apps', 'packages'].flatMap((top) => readdirSync(top).map((name) => `${top}/${name}/src`));
  const files = sources.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  );
  const faults = files
    .filter((file) => /\.c?ts$/.test(file))
    .flatMap((file) => faultsOf(file, readFileSync(file, 'utf8')));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
