import { existsSync, mkdirSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FlintError, resolveTypedPath, writeAtomic } from '@flint/files';
import { configPath } from '../config.ts';
import { newIdentity } from '../identity.ts';
import { STANDARD_FOLDERS } from '../layout.ts';
import { checkName } from '../names.ts';
import { registerFlint } from '../registry.ts';
import { jsonText } from '../state-file.ts';
import { refuseExistingFlint } from './adopt.ts';
import { newConfigText } from './new-config.ts';

/** Makes and registers `(Flint) <name>` in `parent`, a path as typed. Returns its root. */
export async function createFlint(typedName: string, parent = '.'): Promise<string> {
  const name = checkName(typedName);
  const folder = join(resolveTypedPath(parent), `(Flint) ${name}`);
  refuseExistingFlint(folder);
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new FlintError(
      `${folder} already exists and is not empty.`,
      'Choose another name, or run `flint init --here` inside it to adopt it as it is.',
    );
  }
  for (const standard of STANDARD_FOLDERS) mkdirSync(join(folder, standard), { recursive: true });
  const root = realpathSync.native(folder);
  writeFileSync(configPath(root), newConfigText(name), { flag: 'wx' });
  writeAtomic(join(root, 'flint.json'), jsonText(newIdentity('flint')));
  writeAtomic(join(root, 'Mesh', '(System) Flint Init.md'), `# ${name}\n`);
  await registerFlint(root);
  return root;
}
