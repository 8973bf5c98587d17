import { planImports } from '@flint/exports';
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
  references,
  repositories,
  sourceRepositories,
} from '@flint/workspace';
import { withProgress } from '../../progress.ts';

export interface SyncStep {
  title: string;
  /** Reads only. It is called when the steps before it have been applied, with flint.toml as it is by then. */
  plan(config: FlintConfig): Plan | Promise<Plan>;
}

export function syncSteps(): SyncStep[] {
  return [
    { title: 'Folders', plan: planFolders },
    { title: 'Identity', plan: planIdentity },
    { title: 'Registry', plan: (config) => planRegistration(config, async () => false) },
    { title: 'Migrations', plan: planMigrations },
    { title: 'Obsidian', plan: planObsidian },
    { title: 'Repositories', plan: (config) => repositories.plan(config) },
    { title: 'Source repositories', plan: (config) => sourceRepositories.plan(config) },
    { title: 'Imports', plan: (config) => withProgress((update) => planImports(config, update)) },
    { title: 'Workspace', plan: (config) => references.plan(config) },
    { title: 'Connections', plan: (config) => connections.plan(config) },
    { title: 'Git', plan: planGitignore },
  ];
}
