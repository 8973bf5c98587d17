import { FlintError } from '@flint/files/error';
import { ignoreTemplateFolders } from '@flint/vault/template-folders';
import { adoptFolder } from '@flint/workspace/init/adopt';
import { createFlint } from '@flint/workspace/init/create';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';
import { maybeText, warnerOf } from './shared.ts';

/** The packages of the preset are only declared: `flints.sync` installs them. */
export const create = operation(
  { name: z.string(), parent: maybeText, preset: maybeText },
  async ({ name, parent, preset }, context) => {
    const { root, warnings } = await createFlint(name, parent, preset);
    warnings.forEach(warnerOf(context));
    return { root };
  },
);

export const adopt = operation({ folder: maybeText, name: maybeText }, async ({ folder, name }, context) => {
  const root = await adoptFolder(folder, name);
  const warn = warnerOf(context);
  const ignoredTemplateFolders = await ignoreTemplateFolders(root, warn).catch((error: unknown) => {
    // The folder is a Flint by now, so init could not be run again.
    if (!(error instanceof FlintError)) throw error;
    warn(`Your template folders were not added to [runtime] ignore: ${error.message}`);
    warn('Correct flint-hooks.toml, and `flint doctor` gives the line to add.');
    return [];
  });
  return { root, ignoredTemplateFolders };
});
