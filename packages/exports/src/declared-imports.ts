import { FlintError } from '@flint/files/error';
import { editConfig, readConfig, readTable } from '@flint/workspace/config';
import { checkName, sameName } from '@flint/workspace/names';
import { listOf, someText, table } from '@flint/workspace/validate';

const schema = table({ required: listOf(someText) });

/** The entries of `[imports] required`, as written. */
export function declaredImports(root: string): string[] {
  return readTable(readConfig(root), 'imports', schema).required;
}

export function parseImport(entry: string): { flint: string; export: string } {
  const [flint, name, ...rest] = entry.split('/');
  if (!flint || !name || rest.length > 0) {
    throw new FlintError(
      `"${entry}" does not name an import.`,
      'Write it as "<Flint>/<Export>", such as "Team/Guide".',
      { code: 'invalid_input' },
    );
  }
  return { flint: checkName(flint, "The Flint's name"), export: checkName(name, "The export's name") };
}

export function sameImport(a: string, b: string): boolean {
  const tidy = (entry: string): string => entry.replace(/\s*\/\s*/, '/');
  return sameName(tidy(a), tidy(b));
}

export function editDeclared(root: string, change: (entries: string[]) => string[]): Promise<void> {
  return editConfig(root, ['imports'], (imports) => {
    imports.required = change([imports.required ?? []].flat().map(String));
  });
}
