import { moveRuntimeState } from '@flint/daemon/client/move-state';
import { planImports, planRecovery } from '@flint/exports/imports';
import { FlintError } from '@flint/files/error';
import { KINDS, type Kind } from '@flint/shards/kinds';
import { Session } from '@flint/shards/session';
import { planOnSync, planSync } from '@flint/shards/sync';
import { configPath, type FlintConfig, readConfig } from '@flint/workspace/config';
import { readIdentity, refuseNewerFlint, updateIdentity } from '@flint/workspace/identity';
import type { Plan, Reporter } from '@flint/workspace/plan';
import { repositories, sourceRepositories } from '@flint/workspace/repositories';
import { planFolders, planObsidian } from '@flint/workspace/sync/folders';
import { planGitignore } from '@flint/workspace/sync/gitignore';
import { planRegistration } from '@flint/workspace/sync/registration';
import { typosIn } from '@flint/workspace/typos';
import { encodingWarnings } from '@flint/workspace/validate';
import { connections } from '../links/connections.ts';
import { references } from '../links/references.ts';
import { recoverFirst } from '../notes/recover-first.ts';
import { operation } from '../operation.ts';
import { flag, flagOn, warnerOf } from '../workspace/shared.ts';
import { planMigrations } from './migrations.ts';
import { planOtherTools } from './other-tools.ts';

/** A step only reads. It is called once the steps before it have been applied, with flint.toml as it is by then. */
type Step = (config: FlintConfig, reporter: Reporter, scripts: boolean) => Plan | Promise<Plan>;

const STEPS: Record<string, Step> = {
  Folders: planFolders,
  Identity: planIdentity,
  Registry: (config) => planRegistration(config, moveRuntimeState),
  Migrations: planMigrations,
  'Other tools': planOtherTools,
  Obsidian: planObsidian,
  Shards: packageStep(planSync, KINDS.shard),
  Mods: packageStep(planSync, KINDS.mod),
  Repositories: (config) => repositories.plan(config),
  'Source repositories': (config) => sourceRepositories.plan(config),
  Recovery: planRecovery,
  Imports: (config, reporter) => planImports(config, reporter.progress),
  Workspace: (config) => references.plan(config),
  Connections: (config) => connections.plan(config),
  Git: planGitignore,
  'Mod commands': packageStep(planOnSync, KINDS.mod),
};

/** `scripts` says whether mods' commands may run. A step that fails does not stop the next. */
export const sync = operation({ dryRun: flag, scripts: flagOn }, async ({ dryRun, scripts }, context) => {
  const { root } = context;
  const config = readConfig(root);
  refuseNewerFlint(root);
  if (!dryRun) await recoverFirst(context);
  [...encodingWarnings(configPath(root)), ...typosIn(config)].forEach(warnerOf(context));

  const failed = new Set<string>();
  let wasUpToDate = true;
  for (const [title, step] of Object.entries(STEPS)) {
    context.reporter.section?.(title);
    const reporter: Reporter = {
      progress: context.reporter.progress,
      say(level, text) {
        wasUpToDate = false;
        context.reporter.say(level, text);
      },
      fail(error) {
        failed.add(title);
        context.reporter.fail(error);
      },
    };
    const run = async (): Promise<void> => carryOut(await step(readConfig(root), reporter, scripts), reporter, dryRun);
    await run().catch(reporter.fail);
  }
  if (failed.size > 0) {
    throw new FlintError(
      `Sync went through every step, and these failed: ${[...failed].join(', ')}.`,
      'See to the errors above, then run `flint sync` again.',
    );
  }
  if (!dryRun)
    await updateIdentity(config, (identity) => Object.assign(identity, { synced: new Date().toISOString() }));
  return { name: config.name, wasUpToDate };
});

/** Applies a plan, or in a dry run only reports it. A change that fails does not stop the next. */
async function carryOut(plan: Plan, reporter: Reporter, dryRun: boolean): Promise<void> {
  for (const item of plan) {
    if ('level' in item) reporter.say(item.level, item.text);
    else if ('failure' in item) reporter.fail(item.failure);
    else if (dryRun) reporter.say('todo', `would ${item.change}`);
    else {
      try {
        reporter.progress(item.change);
        await item.apply(reporter);
        reporter.say('done', item.change);
      } catch (error) {
        reporter.fail(error);
      }
    }
  }
}

function packageStep(plan: (session: Session) => Promise<Plan>, kind: Kind): Step {
  return ({ root }, reporter, scripts) => plan(new Session(root, kind, reporter, scripts));
}

function planIdentity(config: FlintConfig): Plan {
  if (readIdentity(config.root)?.id) return [];
  return [{ change: 'give this Flint an id in flint.json', apply: () => updateIdentity(config, () => {}) }];
}
