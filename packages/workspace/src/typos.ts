import { FlintError } from '@flint/files/error';
import { distance } from 'fastest-levenshtein';
import type { FlintConfig } from './config.ts';

/** The keys that a table may hold. `*` stands for any name, and a list's items share one shape. */
interface Shape {
  [key: string]: Shape;
}

const PACKAGES: Shape = { '*': { source: {}, git: {}, dev: {}, version: {}, from: {} } };
const REPOSITORIES: Shape = { name: {}, url: {} };
const KNOWN: Shape = {
  flint: { name: {}, type: {}, tags: {}, description: {} },
  shards: PACKAGES,
  mods: PACKAGES,
  imports: { required: {} },
  workspace: {
    references: { name: {}, type: {} },
    repositories: REPOSITORIES,
    sources: { repositories: REPOSITORIES },
  },
  connections: { flints: { name: {} } },
};

/** A key that Flint does not read. Other tools may keep theirs in flint.toml, so that alone is no mistake. */
interface UnknownKey {
  path: string[];
  value: unknown;
  /** The known key that it resembles. */
  meant: string[] | undefined;
}

/** A warning for each key of flint.toml that looks mistyped or misplaced; with `table`, for those meant for it. */
export function typosIn(config: FlintConfig, table?: string): string[] {
  return unknownKeys(config.tables, KNOWN, [])
    .filter(({ meant }) => meant && (table === undefined || meant[0] === table))
    .map(
      ({ path, meant }) =>
        `flint.toml has "${path.join('.')}", which Flint does not read. Did you mean "${meant?.join('.')}"?`,
    );
}

/** The tables of flint.toml that Flint does not read, and that look like no mistake. */
export function tablesOfOthers(config: FlintConfig): string[] {
  return unknownKeys(config.tables, KNOWN, []).flatMap(({ path, value, meant }) =>
    path.length === 1 && !meant && typeof value === 'object' ? path : [],
  );
}

/**
 * The error to give in place of removing `what`, if its declaration in `table` may be only mistyped: a key resembles
 * that table, or something that Flint does not read still holds a key or text that `names` it.
 */
export function typoInsteadOfRemoval(
  config: FlintConfig,
  table: string,
  what: string,
  names: (text: string) => boolean,
): FlintError | undefined {
  const unknown = unknownKeys(config.tables, KNOWN, []);
  const found =
    unknown.find(({ path, value }) => mentions({ [path.at(-1) ?? '']: value }, names)) ??
    unknown.find(({ meant }) => meant?.[0] === table && meant.length <= 2);
  if (!found) return undefined;
  const meant = found.meant?.[0] === table ? found.meant.join('.') : table;
  return new FlintError(
    `${what} was not removed, since flint.toml has "${found.path.join('.')}", which Flint does not read.`,
    `Did you mean "${meant}"? Correct it, or take it out, and sync again.`,
  );
}

/** Whether two words differ by no more than a slip: a letter or two, their order, their case or a plural. */
export function isNearMiss(typed: string, known: string): boolean {
  const [a = '', b = ''] = [typed, known].map((word) => word.trim().toLowerCase().replace(/ies$/, 'y'));
  const sorted = (word: string): string => [...word].sort().join('');
  return distance(a, b) <= (b.length > 6 ? 2 : 1) || (distance(a, b) === 2 && sorted(a) === sorted(b));
}

function unknownKeys(value: unknown, shape: Shape, path: string[]): UnknownKey[] {
  if (Array.isArray(value)) return value.flatMap((item) => unknownKeys(item, shape, path));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const known = Object.hasOwn(shape, key) ? shape[key] : shape['*'];
    if (known) return unknownKeys(inner, known, [...path, key]);
    const meant = path.length === 0 && isTableOfNuu(key, inner) ? undefined : meantBy(key, shape, path);
    return [{ path: [...path, key], value: inner, meant }];
  });
}

/** NUU's tool has tables with the names of two of our keys under [workspace]. */
function isTableOfNuu(key: string, value: unknown): boolean {
  return ['references', 'sources'].includes(key) && typeof value === 'object' && !Array.isArray(value);
}

function meantBy(key: string, shape: Shape, path: string[]): string[] | undefined {
  // "exports" is two letters from "imports", but it is a word of its own.
  if (key === 'exports') return undefined;
  const sibling = Object.keys(shape).find((known) => isNearMiss(key, known));
  if (sibling) return [...path, sibling];
  if (path.length > 1) return undefined;
  if (Object.hasOwn(KNOWN, key)) return [key];
  // What follows a forgotten heading falls under the one before.
  const owner = ['imports', 'workspace', 'connections'].find((table) => Object.hasOwn(KNOWN[table] ?? {}, key));
  return owner ? [owner, key] : undefined;
}

function mentions(value: unknown, names: (text: string) => boolean): boolean {
  if (typeof value === 'string') return names(value);
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, inner]) => names(key) || mentions(inner, names));
}
