import { join } from 'node:path';
import { FlintError, messageOf } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { containedPath } from '@flint/files/paths';
import type { FlintConfig } from '@flint/workspace/config';
import { removeIfEmpty } from '@flint/workspace/disk';
import type { Plan, Reporter } from '@flint/workspace/plan';
import { findFlint } from '@flint/workspace/registry';
import { isNearMiss, typoInsteadOfRemoval } from '@flint/workspace/typos';
import { BuiltFolder, changeBuilds, foldersIn, interruptedIn } from './built-folder.ts';
import { type Built, type Bundle, type OnProgress, summaryOf, WarningsError } from './bundle.ts';
import { compile } from './compile.ts';
import { declaredImports, editDeclared, parseImport, sameImport } from './declared-imports.ts';
import { findDefinition } from './definitions.ts';
import { describeLeftovers, type Leftovers } from './leftovers.ts';
import { Source } from './source.ts';

/** An export that was found in a registered Flint. */
interface ImportSource {
  /** `<Flint>/<Export>`, as the source spells it. */
  name: string;
  /** Where its copy is, or would go. */
  folder: BuiltFolder;
  compile(onProgress?: OnProgress): Promise<Bundle>;
}

export async function findSource(root: string, entry: string): Promise<ImportSource> {
  const wanted = parseImport(entry);
  const flint = await findFlint(wanted.flint);
  if (flint.path === root) {
    throw new FlintError(`"${entry}" is an export of this very Flint.`, 'Run `flint export build` to build it.');
  }
  const source = new Source(flint.path);
  const definition = findDefinition(source, wanted.export);
  const name = `${flint.name}/${definition.name}`;
  containedPath(join(root, 'Imports'), name, 'The import');
  const folder = copyOf(name, listCopies(root)) ?? new BuiltFolder(root, `Imports/${name}`);
  return {
    name,
    folder,
    compile: (onProgress) => compile(source, definition.name, 'Import', onProgress, folder.path),
  };
}

/** The folders that imports have made. */
export function listCopies(root: string): BuiltFolder[] {
  return foldersIn(root, 'Imports').filter((folder) => folder.isOurs());
}

export function copyOf(entry: string, copies: BuiltFolder[]): BuiltFolder | undefined {
  return copies.find(({ name }) => sameImport(name, entry));
}

/** Copies the export, and declares it only once that has worked. */
export async function addImport(
  root: string,
  entry: string,
  strict: boolean,
  onProgress?: OnProgress,
): Promise<Built & Leftovers> {
  // A mistake in [imports] stops the command before it writes anything.
  declaredImports(root);
  const { name, folder, compile } = await findSource(root, entry);
  const bundle = await compile(onProgress);
  if (strict && bundle.warnings.length > 0) throw new WarningsError(bundle);
  const leftovers = await replaceCopy(root, folder, bundle, onProgress);
  await editDeclared(root, (entries) =>
    entries.some((other) => sameImport(other, name)) ? entries : [...entries, name],
  );
  return { ...summaryOf(bundle, folder.path), name, ...leftovers };
}

/** The result's `folder` is the copy, if there was one. Without `deleteFiles` the copy stays until the next sync. */
export async function removeImport(
  root: string,
  entry: string,
  deleteFiles: boolean,
): Promise<Leftovers & { folder?: string }> {
  const declared = declaredImports(root);
  const isInterrupted = interruptedIn(root, 'Imports').length > 0;
  const settled = isInterrupted ? await changeBuilds(root, 'Imports') : { kept: [], trashed: [] };
  const copy = copyOf(entry, listCopies(root));
  if (declared.some((other) => sameImport(other, entry))) {
    await editDeclared(root, (entries) => entries.filter((other) => !sameImport(other, entry)));
  } else if (!(copy && deleteFiles)) {
    const fix = `${didYouMean(entry, declared)} \`flint import list\` shows the imports.`.trim();
    throw new FlintError(`"${entry}" is not an import of this Flint.`, fix, { code: 'not_found' });
  }
  const { kept, trashed } = copy && deleteFiles ? await removeCopy(root, copy) : { kept: settled.kept, trashed: [] };
  return { kept, trashed: [...settled.trashed, ...trashed], folder: copy?.path };
}

/** What would make Imports/ match flint.toml. An import that cannot be built keeps its last copy. */
export async function planImports(config: FlintConfig, onProgress?: OnProgress): Promise<Plan> {
  const { root } = config;
  const entries = declaredImports(root);
  const declared = entries.filter((entry, index) => entries.findIndex((other) => sameImport(other, entry)) === index);
  // A malformed entry throws here, before its copy can be taken for one that is no longer declared.
  declared.forEach(parseImport);
  const copies = listCopies(root);
  const plan: Plan = [];
  const unmatched: string[] = [];
  for (const entry of declared) {
    try {
      plan.push(...(await planCopy(root, await findSource(root, entry), onProgress)));
    } catch (error) {
      if (!copyOf(entry, copies)) unmatched.push(entry);
      const outcome = copyOf(entry, copies) ? 'keeps its last copy' : 'is not imported';
      const fix = error instanceof FlintError ? ` ${error.fix}` : '';
      plan.push({ level: 'warning', text: `${entry} ${outcome}. ${messageOf(error)}${fix}` });
    }
  }
  for (const copy of copies.filter((each) => !declared.some((entry) => copyOf(entry, [each])))) {
    plan.push(planRemoval(config, copy, unmatched));
  }
  return plan;
}

/** `unmatched` are the declared imports that have neither a source nor a copy. */
function planRemoval(config: FlintConfig, copy: BuiltFolder, unmatched: string[]): Plan[number] {
  const { name } = copy;
  const failure = typoInsteadOfRemoval(config, 'imports', copy.path, (text) => sameImport(text, name));
  if (failure) return { failure };
  const halves = name.split('/');
  const mistyped = unmatched.find((entry) =>
    entry.split('/').every((half, index) => isNearMiss(half, halves[index] ?? '')),
  );
  if (mistyped) return { level: 'warning', text: `${copy.path} stays, since "${mistyped}" may be meant for it.` };
  return {
    change: `remove ${copy.path}, which is no longer declared`,
    apply: async (reporter) => report(reporter, await removeCopy(config.root, copy)),
  };
}

/** Brings back the files that a killed build or import left in a hidden folder, whether or not it is still wanted. */
export function planRecovery({ root }: FlintConfig): Plan {
  return (['Exports', 'Imports'] as const).flatMap((area) =>
    interruptedIn(root, area).map(({ path }) => ({
      change: `recover ${path} from a run that was cut off`,
      apply: async (reporter: Reporter) => report(reporter, await changeBuilds(root, area)),
    })),
  );
}

async function planCopy(root: string, { name, folder, compile }: ImportSource, onProgress?: OnProgress): Promise<Plan> {
  const bundle = await compile((text) => onProgress?.(`${name}: ${text}`));
  const warnings: Plan = bundle.warnings.map((text) => ({ level: 'warning', text: `${name}: ${text}` }));
  if (await folder.holds(bundle)) return warnings;
  const apply = async (reporter: Reporter): Promise<void> => {
    const show: OnProgress = (text) => reporter.progress(`${name}: ${text}`);
    report(reporter, await replaceCopy(root, folder, bundle, show));
  };
  return [{ change: `import ${name} into ${folder.path}`, apply }, ...warnings];
}

function replaceCopy(root: string, folder: BuiltFolder, bundle: Bundle, onProgress?: OnProgress): Promise<Leftovers> {
  return changeBuilds(root, 'Imports', (leftovers) => folder.replace(bundle, leftovers, onProgress));
}

function removeCopy(root: string, copy: BuiltFolder): Promise<Leftovers> {
  return changeBuilds(root, 'Imports', async (leftovers) => {
    if (copy.isOurs()) await copy.remove(leftovers);
    removeIfEmpty(join(root, copy.path, '..'));
  });
}

function report(reporter: Reporter, leftovers: Leftovers): void {
  for (const { level, text } of describeLeftovers(leftovers)) reporter.say(level, text);
}
