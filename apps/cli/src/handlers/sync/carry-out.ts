import type { Plan, Reporter } from '@flint/workspace/plan';

/** Applies a plan, or in a dry run only prints it. A change that fails does not stop the next. */
export async function carryOut(plan: Plan, reporter: Reporter, dryRun = false): Promise<void> {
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
