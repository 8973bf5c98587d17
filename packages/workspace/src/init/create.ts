import { existsSync, mkdirSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { FlintError } from '@flint/files/error';
import { containedPath, isInside, relativePath, resolveTypedPath } from '@flint/files/paths';
import { STANDARD_FOLDERS } from '../layout.ts';
import { checkName } from '../names.ts';
import { registerAndLocate } from '../sync/registration.ts';
import { fillTemplate } from '../template.ts';
import { refuseExistingFlint, writeFlintFiles } from './adopt.ts';
import { FIRST_NOTE, FIRST_NOTE_PATH } from './first-note.ts';
import { loadPreset, type Preset } from './presets.ts';

/** Makes and registers `(Flint) <name>` in `parent`, a path as typed. */
export async function createFlint(
  typedName: string,
  parent = '.',
  presetName = 'blank',
): Promise<{ root: string; warnings: string[] }> {
  const name = checkName(typedName);
  const preset = loadPreset(presetName);
  const folder = join(resolveTypedPath(parent), `(Flint) ${name}`);
  refuseExistingFlint(folder);
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new FlintError(
      `${folder} already exists and is not empty.`,
      'Choose another name, or run `flint init --here` inside it to adopt it as it is.',
      { code: 'conflict' },
    );
  }
  checkTargets(folder, preset);

  for (const standard of STANDARD_FOLDERS) mkdirSync(join(folder, standard), { recursive: true });
  const root = realpathSync.native(folder);
  writeFlintFiles(root, name, preset.tables);
  const firstNote = { target: FIRST_NOTE_PATH, bytes: Buffer.from(FIRST_NOTE), mode: 0o644 };
  for (const { target, bytes, mode } of [firstNote, ...preset.templates]) {
    writeAtomic(join(root, target), fillTemplate(bytes, target, { name }), { mode });
  }
  await registerAndLocate(root);
  return { root, warnings: preset.warnings };
}

function checkTargets(folder: string, { templates }: Preset): void {
  const taken = ['flint.toml', 'flint.json'].map((file) => join(folder, file));
  const folders = STANDARD_FOLDERS.map((standard) => join(folder, standard));
  for (const { target } of templates) {
    const path = containedPath(folder, target, "The preset's target");
    const isFolder = target.endsWith('/') || folders.some((standard) => isInside(path, standard));
    if (isFolder || taken.some((other) => isInside(other, path) || isInside(path, other))) {
      throw new FlintError(
        `The preset's target "${relativePath(folder, path)}" is a folder, or is taken by another file.`,
        'Give each template in preset.toml the path of a file of its own.',
      );
    }
    taken.push(path);
  }
}
