import { existsSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { FlintError } from '@flint/files/error';
import { resolveTypedPath } from '@flint/files/paths';
import { editToml } from '@flint/files/toml-edit';
import { tomlEntry } from '@flint/files/toml-layout';
import type { TomlTable } from '@flint/files/toml-parse';
import { configPath, nameOfFolder } from '../config.ts';
import { newIdentity, readIdentity } from '../identity.ts';
import { GENERATED_FOLDERS } from '../layout.ts';
import { checkName } from '../names.ts';
import { registerFlint } from '../registry.ts';
import { jsonText } from '../state-file.ts';

export function refuseExistingFlint(folder: string): void {
  if (!existsSync(configPath(folder))) return;
  throw new FlintError(
    `${folder} already exists and is a Flint, so it is left as it is.`,
    'Run `flint sync` there to bring it up to date, or choose another name or folder.',
    { code: 'conflict' },
  );
}

/** Makes an existing folder of notes a Flint, by adding files only. Returns its root. */
export async function adoptFolder(typedFolder = '.', typedName?: string): Promise<string> {
  const folder = resolveTypedPath(typedFolder);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FlintError(`${folder} is not a folder.`, 'Give a folder of notes, or run `flint init <name>`.');
  }
  const root = realpathSync.native(folder);
  refuseExistingFlint(root);
  const name = checkName(typedName ?? nameOfFolder(root).replace(/^\.+|\.+(?=\.)/g, ''));
  // A broken flint.json stops the command before it writes anything.
  readIdentity(root);

  if (!existsSync(join(root, 'Mesh'))) await watchWholeFolder(root);
  writeFlintFiles(root, name);
  await registerFlint(root);
  return root;
}

async function watchWholeFolder(root: string): Promise<void> {
  const file = join(root, 'flint-hooks.toml');
  if (!existsSync(file)) return writeAtomic(file, newHooksText(root));
  await editToml(
    file,
    (data) => {
      const runtime = data.runtime as TomlTable;
      if (typeof runtime === 'object') runtime.watch ??= ['.'];
    },
    { append: (data) => (data.runtime === undefined ? '[runtime]\n' : undefined) },
  );
}

function newHooksText(root: string): string {
  // A folder of such a name that is here already holds the user's own notes.
  const ignore = GENERATED_FOLDERS.filter((name) => !existsSync(join(root, name))).map((name) => `${name}/**`);
  return `# Commands that run when notes change. Start them with \`flint runtime start\`.

[runtime]
# Notes are everywhere in this folder, not only in Mesh/.
watch = ["."]
# Folders that hold no notes, such as those that Flint fills by itself.
${tomlEntry('ignore', ignore)}

# [[hooks.StatusChanged]]
# matcher = { to = "done" }
# command = 'echo "$FLINT_NOTE_TITLE is done"'
`;
}

/** Writes flint.toml, without its empty tables, and flint.json unless there is one. */
export function writeFlintFiles(root: string, name: string, tables: Record<string, TomlTable> = {}): void {
  const text = Object.entries({ flint: { name, type: 'flint' }, ...tables })
    .map(([title, table]) => [`[${title}]`, ...Object.entries(table).map(([key, value]) => tomlEntry(key, value))])
    .filter((lines) => lines.length > 1)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
  writeFileSync(configPath(root), text, { flag: 'wx' });
  if (!readIdentity(root)) writeAtomic(join(root, 'flint.json'), jsonText(newIdentity('flint')));
}
