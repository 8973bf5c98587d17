import { FlintError } from '@flint/files';
import { adoptFolder, createFlint } from '@flint/workspace';
import type { FlintOptions } from '../commands/declare.ts';
import { print } from '../output.ts';

export async function init(name: string | undefined, options: FlintOptions & { here?: boolean }): Promise<void> {
  if (options.here) {
    print(`${await adoptFolder(options.path, name)} is now a Flint. No note was moved or changed.`);
    print('Next: add a hook to flint-hooks.toml, then run `flint runtime start`.');
    return;
  }
  if (name === undefined) {
    throw new FlintError('The new Flint needs a name.', 'Run `flint init <name>`, or `flint init --here`.');
  }
  print(`Created ${await createFlint(name, options.path)}`);
}
