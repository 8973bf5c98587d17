import { basename, join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { editToml } from '@flint/files/toml-edit';
import { parseToml, type TomlTable } from '@flint/files/toml-parse';
import { namingEncoding } from '@flint/files/toml-read';
import * as z from 'zod/mini';
import { listOf, someText, table, validate } from './validate.ts';

/** A Flint's flint.toml. Each feature checks its own table with `readTable`, so a mistake in one stops no other. */
export interface FlintConfig {
  root: string;
  name: string;
  type: string;
  tags: string[];
  description: string | undefined;
  tables: TomlTable;
}

const anything = z.optional(z.unknown());
const schema = table({
  flint: z.prefault(
    table({
      name: z.optional(someText),
      type: z._default(someText, 'flint'),
      tags: listOf(someText),
      description: z.optional(z.string()),
    }),
    { tags: [] },
  ),
  shards: anything,
  mods: anything,
  imports: anything,
  workspace: anything,
  connections: anything,
});

export function configPath(root: string): string {
  return join(root, 'flint.toml');
}

let last: { text: string; config: FlintConfig } | undefined;

/** Every step of a sync asks for it, so it is parsed again only when it has changed. Do not edit the result. */
export function readConfig(root: string): FlintConfig {
  const text = readText(configPath(root))?.text;
  if (text === undefined)
    throw new FlintError(`Not a flint directory: ${root} has no flint.toml.`, 'Give the path of a Flint.');
  if (last?.text !== text || last.config.root !== root) {
    const tables = namingEncoding(configPath(root), () => parseToml(text, configPath(root)));
    last = { text, config: configFrom(root, tables) };
  }
  return last.config;
}

function configFrom(root: string, tables: TomlTable): FlintConfig {
  const { name = nameOfFolder(root), type, tags, description } = validate(schema, tables, configPath(root)).flint;
  return { root, name, type, tags, description, tables };
}

export function nameOfFolder(root: string): string {
  return basename(root).replace(/^\(Flint\) +(?=\S)/, '');
}

/** What flint.toml has at `place`, such as "shards" or `['workspace', 'references']`, checked. */
export function readTable<Data>(
  config: FlintConfig,
  place: string | string[],
  valueSchema: z.ZodMiniType<Data>,
  whenAbsent: unknown = {},
): Data {
  const keys = [place].flat();
  const wrapped = keys.reduceRight<z.ZodMiniType>((inner, key) => table({ [key]: z.optional(inner) }), valueSchema);
  const file = configPath(config.root);
  const value = valueAt(validate(wrapped, config.tables, file), keys);
  return (value ?? validate(valueSchema, whenAbsent, file)) as Data;
}

/**
 * Changes the table at `path` of flint.toml, such as `['workspace', 'sources']`, adding it when it is absent.
 * `change` runs more than once, so it must do nothing but edit the table. `check` throws to refuse the result.
 */
export function editConfig(
  root: string,
  path: string[],
  change: (table: TomlTable) => void,
  check?: (config: FlintConfig) => void,
): Promise<void> {
  return editToml(configPath(root), (data) => change(valueAt(data, path) as TomlTable), {
    append: (data) => (valueAt(data, path) === undefined ? `[${path.join('.')}]\n` : undefined),
    check: (data) => {
      const config = configFrom(root, data);
      check?.(config);
    },
  });
}

function valueAt(data: unknown, keys: string[]): unknown {
  return keys.reduce((parent, key) => (parent as TomlTable | undefined)?.[key], data);
}
