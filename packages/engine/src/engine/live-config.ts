import { attempt } from '@flint/files/attempt';
import { FlintError, messageOf } from '@flint/files/error';
import type { HooksConfig } from '@flint/hooks/config/model';
import { hooksFromFiles } from '@flint/hooks/config/operations';
import { CONFIG_FILE, parseConfig } from '@flint/hooks/config/parse';
import type { Store } from '@flint/store/store';
import type { GitActivity, GitVerdict } from '../changes/git-activity.ts';
import { LONGEST_WAIT_MS, MID_SAVE_MS } from '../changes/mid-save.ts';
import type { Problems } from '../problems.ts';
import { LONG_AGO, NEVER, type World } from '../world.ts';

/** The wait after a save that only adds text. The file could still be cut off before a new hook's matcher. */
const QUIET_MS = 250;
/** A sync service may take the file away for a few seconds. */
const MISSING_MS = 10_000;

/** The file as it was read. `text` is undefined when it is missing or cannot be read. */
type Version = { text: string | undefined } & ({ config: HooksConfig } | { error: unknown } | { isMissing: true });

/** flint-hooks.toml as it is edited. The last good version stays in force until another is whole and valid. */
export class LiveConfig {
  /** True after a start without the file, until it has returned or its time is up. */
  isProvisional: boolean;
  /** The last good version. */
  private loaded: { text: string; config: HooksConfig };
  /** The text that `flint hooks lock` approved, and the configuration that is in force while the file differs from it. */
  private approvedText: string | undefined;
  private joined: HooksConfig | undefined;
  private version: Version;
  private pending: { version: Version; since: number; due: number; git?: GitVerdict } | undefined;

  /** Throws if the configuration has mistakes. `store` tells what was watched and read when the runtime last ran. */
  constructor(
    private readonly world: World,
    private readonly problems: Problems,
    store?: Store,
  ) {
    const version = this.read();
    if ('error' in version) throw version.error;
    const none = parseConfig('', world.host);
    const runtime = { ...none.runtime, ...store?.setting('scope'), ...store?.setting('bodyParts') };
    this.loaded = { text: version.text ?? '', config: 'config' in version ? version.config : { ...none, runtime } };
    this.version = 'config' in version ? version : this.loaded;
    problems.showsNotices = this.loaded.config.runtime.notify !== false;
    this.holdsRuns();
    this.isProvisional = !('config' in version);
    if (this.isProvisional) this.wait(version, MISSING_MS);
    // A first start gives no events, so none need to wait for a file that may be half saved.
    if (this.pending && !store?.setting('scope')) this.pending.since = LONG_AGO;
  }

  /** Nobody knows yet whether a change will be approved or taken back, so events are queued for the hooks of both. */
  get current(): HooksConfig {
    const { approvedText, loaded } = this;
    if (approvedText === undefined || approvedText === loaded.text) return loaded.config;
    if (this.joined) return this.joined;
    // An approved text that cannot be parsed must have been written by a later release.
    const approved = attempt(() => parseConfig(approvedText, this.world.host));
    const hooks = loaded.config.eventHooks.filter(({ enabled }) => enabled);
    const dropped = approved?.eventHooks.filter(({ name }) => !hooks.some((hook) => hook.name === name)) ?? [];
    this.joined = approved ? { ...approved, eventHooks: [...hooks, ...dropped] } : loaded.config;
    return this.joined;
  }

  /** Whether the hooks are locked, and they or their scripts have changed. Ask it directly before starting runs. */
  holdsRuns(): boolean {
    const { configText, failure } = this.world.approval() ?? {};
    if (configText !== this.approvedText) this.joined = undefined;
    this.approvedText = configText;
    this.problems.set('unapproved', failure !== undefined && { kind: 'unapproved', ...failure });
    // The loaded text must be the approved one too, as the file may just have been changed back.
    return configText !== undefined && (failure !== undefined || this.loaded.text !== configText);
  }

  /** Files in hooks/ that are named like an operation hook count too. */
  hasOperationHooks(): boolean {
    const { disk, host } = this.world;
    if (this.current.operationHooks.length > 0) return true;
    const names = attempt(() => (disk.stat('hooks')?.isDirectory() ? disk.list('hooks') : []).map(({ name }) => name));
    // If the folder cannot be used, assume that there are some. Each edit will report what is wrong with it.
    return !names || attempt(() => hooksFromFiles(names, host).length) !== 0;
  }

  /** Whether a save is about to take effect. A missing file, or one that git holds, may take much longer. */
  get isAboutToChange(): boolean {
    const { version, git } = this.pending ?? {};
    return version !== undefined && !('isMissing' in version) && git?.waitsFor !== 'operation';
  }

  /** Until then events wait, so that they meet the hooks that the file is about to have. */
  get midSaveUntil(): number {
    if (!this.pending || this.pending.git?.waitsFor === 'operation') return LONG_AGO;
    const { version, since, due } = this.pending;
    return version.text?.trim() ? Math.min(due, since + LONGEST_WAIT_MS) : Math.min(due, since + MID_SAVE_MS);
  }

  get due(): number {
    return this.pending?.due ?? NEVER;
  }

  /** Looks for a new version of the file. The text is parsed only if it has changed. */
  check(): void {
    this.holdsRuns();
    const last = this.pending?.version ?? this.version;
    const version = this.read(last);
    // When the whole Flint is missing, nobody has deleted its hooks.
    if (version.text === undefined && !this.world.disk.stat('flint.toml')) return;
    if (version.text === last.text && 'isMissing' in version === 'isMissing' in last) return;
    const { length } = this.version.text ?? '';
    if ('isMissing' in version || (version.text === '' && length > 0)) this.wait(version, MISSING_MS);
    else this.wait(version, 'error' in version || (version.text?.length ?? 0) < length ? MID_SAVE_MS : QUIET_MS);
  }

  /** Puts a version into force whose time has come, and says whether it did. */
  reload(git: GitActivity): boolean {
    const now = this.world.clock.monotonic();
    if (now >= this.due) this.check();
    if (!this.pending || now < this.pending.due) return false;
    const stats = this.world.disk.stat(CONFIG_FILE);
    // Git writes a new file, so one that was changed long after it was made is not git's.
    const madeAt = stats && stats.ctimeMs - stats.birthtimeMs < MID_SAVE_MS ? stats.ctimeMs : undefined;
    this.pending.git = git.judge({ changedAt: stats?.ctimeMs, madeAt, earlier: this.pending.git });
    if (this.pending.git.waitsFor || (!stats && git.isInOperation)) {
      this.pending.due = now + QUIET_MS;
      return false;
    }
    const { version } = this.pending;
    this.pending = undefined;
    this.isProvisional &&= 'error' in version;
    if (version.text !== undefined && version.text === this.version.text) return false;
    this.version = version;
    if ('error' in version) {
      const fix = version.error instanceof FlintError ? version.error.fix : "Check the file's permissions.";
      const message = `${messageOf(version.error)}\nThe last good configuration stays in force.`;
      this.problems.set('config', { kind: 'config', message, fix });
      return false;
    }
    this.problems.clear('config');
    // A missing file removes the hooks but keeps the watched folders, or edits made until it returns would be lost.
    const config = 'config' in version ? version.config : { ...this.loaded.config, eventHooks: [], operationHooks: [] };
    this.loaded = { text: version.text ?? '', config };
    this.joined = undefined;
    this.problems.showsNotices = this.current.runtime.notify !== false;
    return true;
  }

  private wait(version: Version, ms: number): void {
    const now = this.world.clock.monotonic();
    const since = this.pending && this.midSaveUntil > now ? this.pending.since : now;
    this.pending = { version, since, due: now + ms };
  }

  private read(last?: Version): Version {
    let text: string | undefined;
    try {
      text = this.world.disk.readText(CONFIG_FILE);
      if (text !== undefined && text === last?.text) return last;
      return text === undefined ? { text, isMissing: true } : { text, config: parseConfig(text, this.world.host) };
    } catch (error) {
      return { text, error };
    }
  }
}
