import { messageOf } from '@flint/files/error';
import { findFlint } from '@flint/workspace/registry';
import { declaredImports, sameImport } from './declared-imports.ts';
import { listDefinitions } from './definitions.ts';
import { copyOf, findSource, listCopies } from './import-copies.ts';
import { Source } from './source.ts';

export interface ImportListing {
  /** `<Flint>/<Export>`. */
  name: string;
  /** Whether flint.toml lists it. */
  declared: boolean;
  /** Where the copy is; null without one. */
  folder: string | null;
  files: number;
  builtAt: string | null;
  /** Why its source cannot be found. */
  error: string | null;
}

/** What this Flint imports. */
export function listImports(root: string): Promise<ImportListing[]> {
  return Promise.all(
    declaredImports(root).map(async (entry) => {
      try {
        await findSource(root, entry);
        return describe(root, entry);
      } catch (error) {
        return { ...describe(root, entry), error: messageOf(error) };
      }
    }),
  );
}

/** What this Flint could import from a registered one. */
export async function listOffers(root: string, flintName: string): Promise<ImportListing[]> {
  const flint = await findFlint(flintName);
  return listDefinitions(new Source(flint.path)).map(({ name }) => describe(root, `${flint.name}/${name}`));
}

function describe(root: string, name: string): ImportListing {
  const copy = copyOf(name, listCopies(root));
  const manifest = copy?.manifest();
  return {
    name,
    declared: declaredImports(root).some((entry) => sameImport(entry, name)),
    folder: copy?.path ?? null,
    files: manifest?.files.size ?? 0,
    builtAt: manifest?.builtAt ?? null,
    error: null,
  };
}
