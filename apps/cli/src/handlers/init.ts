import { FlintError } from '@flint/files/error';
import { ignoreTemplateFolders } from '@flint/vault/template-folders';
import { adoptFolder } from '@flint/workspace/init/adopt';
import { createFlint } from '@flint/workspace/init/create';
import { print, warn } from '../output.ts';
import { type SyncOptions, sync } from './sync/sync.ts';

interface InitOptions extends SyncOptions {
  here?: boolean;
  preset?: string;
}

export async function init(name: string | undefined, options: InitOptions): Promise<void> {
  if (options.here) {
    const root = await adoptFolder(options.path, name);
    print(`${root} is now a Flint. No note was moved or changed.`);
    await leaveOutTemplates(root);
    print(
      'Next: add a hook to flint-hooks.toml, or choose one of `flint hooks recipes`. Then run `flint runtime start`.',
    );
    return;
  }
  if (name === undefined) {
    throw new FlintError('The new Flint needs a name.', 'Run `flint init <name>`, or `flint init --here`.');
  }
  const { root, warnings } = await createFlint(name, options.path, options.preset);
  for (const warning of warnings) warn(warning);
  print(`Created ${root}`);
  await sync({ ...options, path: root });
}

async function leaveOutTemplates(root: string): Promise<void> {
  try {
    for (const folder of await ignoreTemplateFolders(root, warn)) {
      print(`${folder}/ holds your templates, so it was added to [runtime] ignore in flint-hooks.toml.`);
    }
  } catch (error) {
    // The folder is a Flint by now, so init could not be run again.
    if (!(error instanceof FlintError)) throw error;
    warn(`Your template folders were not added to [runtime] ignore: ${error.message}`);
    warn('Correct flint-hooks.toml, and `flint doctor` gives the line to add.');
  }
}
