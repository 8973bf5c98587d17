import { FlintError, messageOf } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import type { FlintConfig } from '@flint/workspace/config';
import type { Plan, Reporter } from '@flint/workspace/plan';
import { isNearMiss, typoInsteadOfRemoval } from '@flint/workspace/typos';
import { type BuiltFolder, interruptedIn, settledNames, withBuildsLocked } from './built-folder.ts';
import { type Built, type Bundle, type OnProgress, summaryOf, WarningsError } from './bundle.ts';
import { declaredImports, editDeclared, parseImport, sameImport } from './declared-imports.ts';
import {
  changeCopies,
  copyOf,
  findSource,
  type ImportSource,
  interruptedCopies,
  listCopies,
  removeCopy,
} from './import-copies.ts';
import { describeLeftovers, type Leftovers } from './leftovers.ts';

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
  const settled = await settleCopies(root);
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
  const name = copy.path.slice('Imports/'.length);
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
  const recover = (folders: BuiltFolder[], settle: (root: string) => Promise<Leftovers>): Plan =>
    folders.map(({ path }) => ({
      change: `recover ${path} from a run that was cut off`,
      apply: async (reporter) => report(reporter, await settle(root)),
    }));
  return [...recover(interruptedIn(root, 'Exports'), settleBuilds), ...recover(interruptedCopies(root), settleCopies)];
}

function settleBuilds(root: string): Promise<Leftovers> {
  return withBuildsLocked(root, 'Exports', (leftovers) => settledNames(root, 'Exports', leftovers));
}

async function settleCopies(root: string): Promise<Leftovers> {
  return interruptedCopies(root).length > 0 ? changeCopies(root, async () => {}) : { kept: [], trashed: [] };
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
  return changeCopies(root, (leftovers) => folder.replace(bundle, leftovers, onProgress));
}

function report(reporter: Reporter, leftovers: Leftovers): void {
  for (const { level, text } of describeLeftovers(leftovers)) reporter.say(level, text);
}
