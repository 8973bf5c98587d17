import { templateWarnings } from '@flint/edits/actions/template-warnings';
import { Places } from '@flint/edits/places';
import { type Failure, toFailure } from '@flint/files/error';
import { placeOfMatcherKey } from '@flint/hooks/config/matcher-table';
import { CONFIG_FILE } from '@flint/hooks/config/parse';
import { Place } from '@flint/hooks/config/places';
import { actionWarnings, matcherWarnings } from '@flint/hooks/config/warnings';
import { configText, loadConfig } from '@flint/vault/config-file';
import { allOf, infoOf } from '@flint/vault/list-hooks';
import { operation } from '../operation.ts';
import type { Finding } from './finding.ts';

export const check = operation({}, async (_, { root }) => {
  const { hooks, findings } = await checkHooks(root);
  return { ok: findings.every(({ level }) => level !== 'error'), hooks, findings };
});

/** The mistakes in flint-hooks.toml, or else the hooks that cannot start and the matchers and actions that look wrong. */
export async function checkHooks(root: string): Promise<{ hooks: number; findings: Finding[] }> {
  try {
    const config = loadConfig(root);
    const hooks = allOf(config);
    const top = Place.topOf(configText(root));
    const places = new Places(root);
    const ofScripts = hooks.flatMap((hook): Finding | [] => {
      const { name, problem } = infoOf(hook, root);
      if (!problem) return [];
      const message = `Hook ${name}: ${problem.message}`;
      return { level: 'error', kind: 'script', message, fix: problem.fix, hook: name };
    });
    const ofMatchers = hooks.flatMap((hook) =>
      matcherWarnings(hook, config.runtime.watch).map((found) =>
        warning('matcher', hook.name, placeOfMatcherKey(top.hook(hook.on, hook.index), found.key).entry.line, found),
      ),
    );
    const ofActions: Finding[] = [];
    for (const hook of config.eventHooks) {
      for (const [index, action] of hook.actions.entries()) {
        const found = [
          ...actionWarnings(hook, action),
          ...(hook.enabled ? await templateWarnings(places, action) : []),
        ];
        const line = (): number => top.hook(hook.on, hook.index).at('actions').item(index).entry.line;
        ofActions.push(...found.map((each) => warning('action', hook.name, line(), each)));
      }
    }
    return { hooks: hooks.length, findings: [...ofScripts, ...ofMatchers, ...ofActions] };
  } catch (error) {
    return { hooks: 0, findings: [{ level: 'error', kind: 'config', ...toFailure(error) }] };
  }
}

/** A `line` of 0 is unknown. */
function warning(kind: Finding['kind'], hook: string, line: number, { message, fix }: Failure): Finding {
  const text = `Hook ${hook}${line ? `, line ${line}` : ''}: ${message}`;
  return { level: 'warning', kind, message: text, fix, path: CONFIG_FILE, line: line || undefined, hook };
}
