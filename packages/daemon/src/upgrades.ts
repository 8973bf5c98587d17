import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Problems } from '@flint/engine/problems';
import { attempt } from '@flint/files/attempt';
import { FlintError, toFailure } from '@flint/files/error';
import { distPath } from '@flint/files/locations';
import { type Build, faultyFile, type Install, readBuild } from '@flint/platform/build';
import { findDist, findNode, lastingPath } from '@flint/platform/lasting-paths';
import compare from 'semver/functions/compare.js';
import { checkConfiguration, tryOut } from './trial.ts';

const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 60_000;

/** Notices that the daemon's package or its Node was replaced, and restarts it once that is safe. */
export class Upgrades {
  readonly build: Build | undefined = readBuild(distPath());
  private readonly own: Install = { node: lastingPath(process.execPath), dist: lastingPath(distPath()) };
  private readonly nodeStamp = stampOf(this.own.node, 'mtimeMs');
  /** The stamp of the installed files when they were last found to be the build that is running. */
  private ownStamp = stampOfInstall(this.own);
  private lastStamp = this.ownStamp;
  private offered: Install | undefined;
  private isTrying = false;
  private failures = 0;
  private retryAt = 0;

  constructor(
    private readonly root: string,
    private readonly problems: Problems,
    /** Waits until every change is stored and no hook is running, and then restarts as the chosen install, if any. */
    private readonly restartWhenIdle: (choose: () => Install | undefined) => Promise<void>,
  ) {}

  /** Call once a second. Files that have changed since the last call are still being written. */
  tick(): void {
    const stamp = stampOfInstall(this.own);
    if (stamp !== this.lastStamp) {
      this.lastStamp = stamp;
      this.failures = this.retryAt = 0;
    } else if (stamp === this.ownStamp && !this.offered) this.problems.clear('upgrade');
    else if (performance.now() >= this.retryAt) void this.attempt();
  }

  /** Another install asks to take over. Says whether it will: it must be newer, and able to run. */
  async offer(install: Install): Promise<boolean> {
    if (!this.isNewer(install)) return false;
    this.offered = install;
    if (this.isTrying) return true;
    return new Promise((resolve) => void this.attempt(() => resolve(true)).then(() => resolve(false)));
  }

  private isNewer({ dist }: Install): boolean {
    const [other, own] = [readBuild(dist), this.build];
    if (!other || !own) return other !== undefined;
    return other.id !== own.id && (compare(other.version, own.version) || Number(other.builtAt > own.builtAt)) > 0;
  }

  private async attempt(onAccepted?: () => void): Promise<void> {
    if (this.isTrying) return;
    this.isTrying = true;
    try {
      if (this.offered && !this.isNewer(this.offered)) this.offered = undefined;
      const next = this.offered ?? this.installed();
      const stamp = stampOfInstall(next);
      const build = wholeBuild(next.dist);
      const isSamePlace = stamp === stampOfInstall(this.own);
      if (isSamePlace && build.id === this.build?.id && stampOf(next.node, 'mtimeMs') === this.nodeStamp) {
        this.ownStamp = stamp;
        return;
      }
      checkConfiguration(this.root);
      await tryOut(next, this.root);
      this.problems.set('upgrade', {
        kind: 'upgrade',
        message: `The runtime restarts as Flint ${build.version} (${build.id}) on ${next.node} once no hook is running.`,
        fix: 'Wait, or run `flint runtime restart`, which cuts running hooks off after 10 s and repeats them.',
      });
      onAccepted?.();
      await this.restartWhenIdle(() => {
        // The wait may have been long, so check the install and the configuration again.
        if (stampOfInstall(next) !== stamp) return undefined;
        checkConfiguration(this.root);
        return next;
      });
    } catch (error) {
      const { message, fix } = toFailure(error);
      const text = `Flint or Node was replaced, but the runtime goes on as it was: ${message}`;
      this.problems.set('upgrade', { kind: 'upgrade', message: text, fix });
      this.retryAt = performance.now() + Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
    } finally {
      this.isTrying = false;
    }
  }

  private installed(): Install {
    const node = existsSync(this.own.node) ? this.own.node : findNode();
    const fix = 'Install it again. If the runtime does not restart by itself, run `flint runtime restart`.';
    if (!node) throw new FlintError(`${this.own.node} is gone, so hooks that need Node or \`flint\` fail.`, fix);
    // Look for Flint elsewhere only if Node is gone too. A folder that is missing during an installation must not lead
    // to some other Flint.
    const dist =
      [this.own.dist, distPath()].find((folder) => existsSync(folder)) ??
      (existsSync(process.execPath) ? undefined : findDist(distPath(), node));
    if (!dist) throw new FlintError(`Flint is gone from ${this.own.dist}, so some hooks and actions fail.`, fix);
    return { node, dist };
  }
}

function wholeBuild(dist: string): Build {
  const build = readBuild(dist);
  const faulty = build ? faultyFile(dist, build) : 'build.json';
  if (build && !faulty) return build;
  const fix =
    'Let the installation finish, or install Flint again. After going back to 0.1.0, run `flint runtime restart`.';
  throw new FlintError(`${join(dist, faulty ?? '')} is missing or incomplete.`, fix);
}

function stampOfInstall({ node, dist }: Install): string {
  return `${stampOf(node, 'mtimeMs')} ${stampOf(join(dist, 'build.json'), 'ctimeMs')}`;
}

/**
 * Flint's files are stamped by change time, because npm gives them all one modification time. Node is stamped by
 * modification time, because a new hard link alters its change time.
 */
function stampOf(file: string, time: 'mtimeMs' | 'ctimeMs'): string {
  const stats = attempt(() => statSync(file));
  return stats ? `${stats.ino}:${stats.size}:${stats[time]}` : 'gone';
}
