import type { HooksConfig } from '@flint/hooks/config/model';
import { parseConfig } from '@flint/hooks/config/parse';
import type { Problems } from '../problems.ts';
import type { World } from '../world.ts';

/** A configuration with the text that it was read from. */
export interface LoadedConfig {
  text: string;
  config: HooksConfig;
}

/** After `flint hooks lock`, no run starts unless the hooks and their scripts are as they were approved. */
export class HookLock {
  private approvedText: string | undefined;
  private both: { loaded: LoadedConfig; approvedText: string; config: HooksConfig } | undefined;

  constructor(
    private readonly world: World,
    private readonly problems: Problems,
  ) {}

  /**
   * Checks the files again. The loaded text must be the approved one too, as the file may just have been changed back.
   */
  holdsRuns(loaded: LoadedConfig): boolean {
    const approval = this.world.approval();
    this.approvedText = approval?.configText;
    this.problems.update('unapproved', approval?.failure !== undefined && { kind: 'unapproved', ...approval.failure });
    return approval !== undefined && (approval.failure !== undefined || loaded.text !== approval.configText);
  }

  /** Nobody knows yet whether a change will be approved or taken back, so events are queued for the hooks of both. */
  inForce(loaded: LoadedConfig): HooksConfig {
    const { approvedText } = this;
    if (approvedText === undefined || approvedText === loaded.text) return loaded.config;
    if (this.both?.loaded !== loaded || this.both.approvedText !== approvedText) {
      this.both = { loaded, approvedText, config: this.joined(loaded.config, approvedText) };
    }
    return this.both.config;
  }

  private joined(changed: HooksConfig, approvedText: string): HooksConfig {
    try {
      const approved = parseConfig(approvedText, this.world.host);
      const hooks = changed.eventHooks.filter(({ enabled }) => enabled);
      const dropped = approved.eventHooks.filter(({ name }) => !hooks.some((hook) => hook.name === name));
      return { ...approved, eventHooks: [...hooks, ...dropped] };
    } catch {
      // The approved text cannot be parsed, so a later release must have written it.
      return changed;
    }
  }
}
