import { planImports } from '@flint/exports';
import { carryRuntimeState } from '@flint/runtime';
import { KINDS, type Kind, planOnSync, planSync, Session } from '@flint/shards';
import {
  connections,
  type FlintConfig,
  type Plan,
  planFolders,
  planGitignore,
  planIdentity,
  planMigrations,
  planObsidian,
  planRegistration,
  type Reporter,
  references,
  repositories,
  sourceRepositories,
} from '@flint/workspace';
import { withProgress } from '../../progress.ts';

export interface SyncStep {
  title: string;
  /** Reads only. It is called when the steps before it have been applied, with flint.toml as it is by then. */
  plan(config: FlintConfig, reporter: Reporter): Plan | Promise<Plan>;
}

/** `scripts` says whether mods' commands may run. */
export function syncSteps(scripts: boolean): SyncStep[] {
  const packages =
    (plan: (session: Session) => Promise<Plan>, kind: Kind): SyncStep['plan'] =>
    ({ root }, reporter) =>
      plan(new Session(root, kind, reporter, scripts));
  return [
    { title: 'Folders', plan: planFolders },
    { title: 'Identity', plan: planIdentity },
    { title: 'Registry', plan: (config) => planRegistration(config, carryRuntimeState) },
    { title: 'Migrations', plan: planMigrations },
    { title: 'Obsidian', plan: planObsidian },
    { title: 'Shards', plan: packages(planSync, KINDS.shard) },
    { title: 'Mods', plan: packages(planSync, KINDS.mod) },
    { title: 'Repositories', plan: (config) => repositories.plan(config) },
    { title: 'Source repositories', plan: (config) => sourceRepositories.plan(config) },
    { title: 'Imports', plan: (config) => withProgress((update) => planImports(config, update)) },
    { title: 'Workspace', plan: (config) => references.plan(config) },
    { title: 'Connections', plan: (config) => connections.plan(config) },
    { title: 'Git', plan: planGitignore },
    { title: 'Mod commands', plan: packages(planOnSync, KINDS.mod) },
  ];
}
