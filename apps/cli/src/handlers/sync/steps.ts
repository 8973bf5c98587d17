import { moveRuntimeState } from '@flint/daemon/client/move-state';
import { planImports, planRecovery } from '@flint/exports/imports';
import { KINDS, type Kind } from '@flint/shards/kinds';
import { Session } from '@flint/shards/session';
import { planOnSync, planSync } from '@flint/shards/sync';
import type { FlintConfig } from '@flint/workspace/config';
import { connections } from '@flint/workspace/links/connections';
import { references } from '@flint/workspace/links/references';
import type { Plan, Reporter } from '@flint/workspace/plan';
import { repositories, sourceRepositories } from '@flint/workspace/repositories/repository-list';
import { planFolders, planObsidian } from '@flint/workspace/sync/folders';
import { planGitignore } from '@flint/workspace/sync/gitignore';
import { planIdentity } from '@flint/workspace/sync/identity';
import { planMigrations } from '@flint/workspace/sync/migrations';
import { planOtherTools } from '@flint/workspace/sync/other-tools';
import { planRegistration } from '@flint/workspace/sync/registration';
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
    { title: 'Registry', plan: (config) => planRegistration(config, moveRuntimeState) },
    { title: 'Migrations', plan: planMigrations },
    { title: 'Other tools', plan: planOtherTools },
    { title: 'Obsidian', plan: planObsidian },
    { title: 'Shards', plan: packages(planSync, KINDS.shard) },
    { title: 'Mods', plan: packages(planSync, KINDS.mod) },
    { title: 'Repositories', plan: (config) => repositories.plan(config) },
    { title: 'Source repositories', plan: (config) => sourceRepositories.plan(config) },
    { title: 'Recovery', plan: planRecovery },
    { title: 'Imports', plan: (config) => withProgress((update) => planImports(config, update)) },
    { title: 'Workspace', plan: (config) => references.plan(config) },
    { title: 'Connections', plan: (config) => connections.plan(config) },
    { title: 'Git', plan: planGitignore },
    { title: 'Mod commands', plan: packages(planOnSync, KINDS.mod) },
  ];
}
