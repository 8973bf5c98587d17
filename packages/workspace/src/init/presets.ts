import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { flintHome } from '@flint/files/locations';
import { containedPath, resolveTypedPath } from '@flint/files/paths';
import { withSlashes } from '@flint/files/slashes';
import type { TomlTable } from '@flint/files/toml-parse';
import { readToml } from '@flint/files/toml-read';
import * as z from 'zod/mini';
import { sameName, slugOf } from '../names.ts';
import { encodingWarnings, listOf, someText, table, validate } from '../validate.ts';

export interface Preset {
  /** The [shards] and [mods] of the new flint.toml. */
  tables: { shards: TomlTable; mods: TomlTable };
  templates: { target: string; bytes: Buffer; mode: number }[];
  warnings: string[];
}

const STANDARD_SHARDS = 'increments plan notepad reports comments learn flint knap orbcode projects'.split(' ');
const BUILT_IN: Record<string, TomlTable> = {
  blank: {},
  default: { shards: { required: STANDARD_SHARDS }, mods: { required: ['claude-code', 'agents'] } },
};

const declaration = table({ source: z.optional(someText), git: z.optional(someText) });
const packages = z.optional(z.catchall(z.object({ required: listOf(someText) }), declaration));
const schema = table({
  preset: z.optional(table({ name: z.optional(someText), description: z.optional(z.string()) })),
  shards: packages,
  mods: packages,
  templates: listOf(table({ source: someText, target: someText })),
});

/** The user's preset in the folder of this name, else the built-in one. */
export function loadPreset(name: string): Preset {
  const home = join(flintHome(), 'presets');
  const fileOf = (folder: string): string => join(home, folder, 'preset.toml');
  const own = existsSync(home) ? readdirSync(home).filter((folder) => existsSync(fileOf(folder))) : [];
  // A broken preset is reported when it is asked for, and spoils no other.
  const titleOf = (folder: string): string =>
    attempt(() => validate(schema, readToml(fileOf(folder)), fileOf(folder)).preset?.name) ?? '';
  const folder = own.find((each) => sameName(each, name)) ?? own.find((each) => sameName(titleOf(each), name));
  if (folder) return presetFrom(readToml(fileOf(folder)), fileOf(folder));
  if (Object.hasOwn(BUILT_IN, name)) return presetFrom(BUILT_IN[name], fileOf(name));
  throw new FlintError(
    `There is no preset named "${name}".`,
    `Choose one of ${[...new Set([...Object.keys(BUILT_IN), ...own])].join(', ')}, or write ${fileOf('<name>')}.`,
    { code: 'not_found' },
  );
}

function presetFrom(data: unknown, file: string): Preset {
  const { shards, mods, templates } = validate(schema, data, file);
  const folder = dirname(file);
  return {
    tables: { shards: declare(shards, 'shard-', folder), mods: declare(mods, 'flint-mod-', folder) },
    warnings: encodingWarnings(file),
    templates: templates.map(({ source, target }) => {
      const path = containedPath(folder, source, `${file}: the template`);
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats?.isFile()) {
        throw new FlintError(`${file}: the template "${source}" is not a file.`, 'Add it, or correct its source.');
      }
      return { target, bytes: readFileSync(path), mode: stats.mode & 0o100 ? 0o755 : 0o644 };
    }),
  };
}

function declare(section: z.output<typeof packages>, repoPrefix: string, folder: string): TomlTable {
  const { required = [], ...explicit } = section ?? {};
  const declared: TomlTable = {};
  for (const written of required) {
    const name = basename(written.replace(/^path:|#.*$|\.git(?:#.*)?$/g, '')).replace(new RegExp(`^${repoPrefix}`), '');
    const isPath = written.startsWith('path:');
    const remote = /[/:]/.test(written) ? written : `NUU-Cognition/${repoPrefix}${written}`;
    const source = isPath ? `path:${withSlashes(resolveTypedPath(written.slice('path:'.length), folder))}` : remote;
    if (Object.hasOwn(declared, slugOf(name))) {
      throw new FlintError(`The preset requires two packages named "${name}".`, 'Remove one from its preset.toml.');
    }
    declared[slugOf(name)] = { source };
  }
  return { ...declared, ...explicit };
}
