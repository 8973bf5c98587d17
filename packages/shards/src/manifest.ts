import { join } from 'node:path';
import { FlintError, messageOf } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { parseYaml } from '@flint/notes/yaml';
import { checkName, nameProblem } from '@flint/workspace/names';
import { encodingWarnings, listOf, someText, table, tableOrText, validate } from '@flint/workspace/validate';
import * as z from 'zod/mini';
import type { Kind } from './kinds.ts';
import { versionIn } from './source.ts';

export type InstallEntry = z.output<typeof entry>;
export type Dependency = Manifest['dependencies'][number];
export type Repo = Manifest['repos'][number];

/** shard.yaml or mod.yaml, with its several spellings made one. What does not apply to the kind is empty. */
export interface Manifest {
  name: string;
  version: string;
  shorthand: string | undefined;
  description: string | undefined;
  install: InstallEntry[];
  folders: string[];
  /** `version` is the least that will do. */
  dependencies: { source: string; version: string | undefined }[];
  repos: { name: string; url: string; branch?: string | undefined }[];
  state: boolean;
  /** `source` is a path under install/, for a type whose note does not have the default name. */
  types: { name: string; source: string | undefined }[];
  /** For whom its setup file must be followed: the Flint, each machine, or both. */
  setup: (typeof SETUPS)[number] | undefined;
  onInstall: string[];
  onSync: string[];
  /** What is odd about the file, though not wrong. */
  notices: string[];
}

const numberAsText = z.transform((value) => (typeof value === 'number' ? String(value) : value));
const text = z.nullish(z.pipe(numberAsText, z.string().check(z.trim())));
const flag = z.nullish(z.union([z.boolean(), z.stringbool()], 'should be true or false'));

const entry = z.pipe(
  table({ source: someText, dest: someText, once: flag, force: flag, mode: z.nullish(z.enum(['once', 'force'])) }),
  z.transform(({ source, dest, mode, force, once }) => {
    const isForced = force || (once === false && force !== false);
    return { source, dest, mode: mode ?? (isForced ? 'force' : 'once') };
  }),
);
const dependency = tableOrText('source', table({ source: someText, version: text, git: text }));
/** A list, or a table from source to version. */
const dependencies = z.optional(
  z.pipe(
    z.transform((value) => {
      if (typeof value !== 'object' || !value || Array.isArray(value) || 'source' in value) return value;
      return Object.entries(value).map(([source, version]) => ({ source, version }));
    }),
    listOf(dependency),
  ),
);
const noteType = tableOrText('name', table({ name: someText, source: text }));
const SETUPS = ['full', 'flint', 'local'] as const;
const SPECS = ['0.1.0', '0.2.0'];
const commands = { onInstall: listOf(someText), onSync: listOf(someText) };

const COMMON = {
  name: z.pipe(numberAsText, someText),
  version: text,
  shorthand: text,
  description: text,
  install: listOf(entry),
  folders: listOf(someText),
};
const OWN = {
  shard: {
    depends: dependencies,
    dependencies,
    repos: listOf(table({ name: someText, url: someText, branch: text })),
    state: flag,
    // A fault in these gives a notice, as the rest of the shard works without them.
    types: listOf(z.unknown()),
    setup: z.optional(z.unknown()),
    'shard-spec': z.optional(z.unknown()),
  },
  mod: { ...commands, commands: z.nullish(table(commands)) },
};

/** `label` is how errors name the folder. */
export function readManifest(kind: Kind, folder: string, label: string): Manifest {
  const file = `${label}/${kind.manifestFile}`;
  const data = readYaml(join(folder, kind.manifestFile), file);
  if (data === undefined) {
    const other = kind.noun === 'shard' ? 'mod' : 'shard';
    throw new FlintError(
      `${label} is not a ${kind.noun}: it has no ${kind.manifestFile}.`,
      `Check the source. If it is a ${other}, use \`flint ${other}\`.`,
    );
  }
  const common = validate(table(COMMON), data, file);
  const shard = validate(table(OWN.shard), kind.noun === 'shard' ? data : {}, file);
  const mod = validate(table(OWN.mod), kind.noun === 'mod' ? data : {}, file);
  const ignored = Object.keys(common).filter((key) => !(key in COMMON || key in OWN[kind.noun]));
  const types = shard.types
    .flatMap((type) => z.safeParse(noteType, type).data ?? [])
    .filter(({ name }) => !nameProblem(name));
  const setup = SETUPS.find((each) => each === shard.setup);
  const spec = shard['shard-spec'];
  const notices = encodingWarnings(join(folder, kind.manifestFile), file);
  if (types.length < shard.types.length) notices.push(`${file} has types that are no names, which are left out`);
  if (shard.setup && !setup)
    notices.push(`${file} has a setup that is none of ${SETUPS.join(', ')}, so none is asked for`);
  if (spec && !SPECS.includes(String(spec)))
    notices.push(`${file} has shard-spec ${spec}, and is read as ${SPECS.at(-1)}`);
  if (ignored.length > 0) notices.push(`${file} has keys that Flint does not use: ${ignored.join(', ')}`);
  return {
    name: checkName(common.name, `${file}: the name`),
    version: common.version || '0.0.0',
    shorthand: common.shorthand ?? undefined,
    description: common.description ?? undefined,
    install: common.install,
    folders: common.folders,
    dependencies: [...(shard.depends ?? []), ...(shard.dependencies ?? [])].map(({ source, git, version }) => ({
      source: git || source,
      version: version || versionIn(git || source, folder),
    })),
    repos: shard.repos.map(({ name, url, branch }) => ({
      name: checkName(name, `${file}: the repo`),
      url,
      branch: branch || undefined,
    })),
    state: shard.state ?? false,
    types: types.map(({ name, source }) => ({ name, source: source || undefined })),
    setup,
    onInstall: [...mod.onInstall, ...(mod.commands?.onInstall ?? [])],
    onSync: [...mod.onSync, ...(mod.commands?.onSync ?? [])],
    notices,
  };
}

function readYaml(path: string, file: string): unknown {
  const source = readText(path)?.text;
  try {
    return source === undefined ? undefined : parseYaml(source.replace(/\r\n?/g, '\n'));
  } catch (error) {
    throw new FlintError(`${file} is not valid YAML: ${messageOf(error)}`, 'Correct it there; put odd text in quotes.');
  }
}
