// In these inputs, `name` is "<Flint>/<Export>".
import { declaredImports, sameImport } from '@flint/exports/declared-imports';
import { listDefinitions } from '@flint/exports/definitions';
import { addImport, copyOf, findSource, listCopies, removeImport } from '@flint/exports/imports';
import { Source } from '@flint/exports/source';
import { messageOf } from '@flint/files/error';
import { readConfig } from '@flint/workspace/config';
import { findFlint } from '@flint/workspace/registry';
import { typosIn } from '@flint/workspace/typos';
import { operation } from '../operation.ts';
import { flag, maybeText, named, warnerOf } from './shared.ts';

/** Lists this Flint's imports, or with `flint` all that it could import from that one. */
export const list = operation({ flint: maybeText }, async ({ flint }, context) => {
  const { root } = context;
  typosIn(readConfig(root), 'imports').forEach(warnerOf(context));
  const [entries, copies] = [declaredImports(root), listCopies(root)];
  /** `error` says why the source cannot be found. */
  const describe = (name: string, error: string | null = null) => {
    const copy = copyOf(name, copies);
    const { files, builtAt = null } = copy?.manifest() ?? {};
    const declared = entries.some((entry) => sameImport(entry, name));
    return { name, declared, folder: copy?.path ?? null, files: files?.size ?? 0, builtAt, error };
  };
  if (flint !== undefined) {
    const other = await findFlint(flint);
    return listDefinitions(new Source(other.path)).map(({ name }) => describe(`${other.name}/${name}`));
  }
  const errorOf = (entry: string) => findSource(root, entry).then(() => null, messageOf);
  return Promise.all(entries.map(async (entry) => describe(entry, await errorOf(entry))));
});

export const add = operation({ ...named, strict: flag }, ({ name, strict }, { root, reporter }) =>
  addImport(root, name, strict, reporter.progress),
);

export const remove = operation({ ...named, deleteFiles: flag }, ({ name, deleteFiles }, { root }) =>
  removeImport(root, name, deleteFiles),
);
