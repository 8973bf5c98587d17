import type { EventHook } from '@flint/hooks/config/model';
import type { RunHistory } from '@flint/store/run-history';
import type { Store } from '@flint/store/store';
import { LONG_AGO, type World } from './world.ts';

export interface Problem {
  kind:
    | 'runtime'
    | 'upgrade'
    | 'config'
    | 'unapproved'
    | 'script'
    | 'loop'
    | 'failed-run'
    | 'missing-folder'
    | 'watch-limit'
    | 'unreadable'
    | 'too-large'
    | 'frontmatter'
    | 'git'
    | 'storage'
    | 'database';
  message: string;
  fix: string;
  hook?: string;
  /** The latest run that it is about. */
  run?: number;
}

/** While one of these lasts, changes are seen late or not at all. */
const DEGRADING: Problem['kind'][] = ['missing-folder', 'watch-limit', 'storage', 'unreadable'];
const MOST_LISTED = 50;
const MOST_NAMED = 5;
const NOTICE_EVERY_MS = 60_000;
const LONGEST_NOTICE = 300;

/** What is wrong just now. Each is logged when it begins and when it ends. */
export class Problems {
  showsNotices = true;
  private readonly current = new Map<string, Problem>();
  private readonly noticedAt = new Map<string, number>();

  constructor(private readonly world: Pick<World, 'clock' | 'send'>) {}

  get isDegraded(): boolean {
    return [...this.current.values()].some(({ kind }) => DEGRADING.includes(kind));
  }

  /** Problems with single files come last, since there may be many. */
  list(more: Problem[] = []): Problem[] {
    const isAboutFile = ({ kind }: Problem): number => Number(kind === 'unreadable' || kind === 'too-large');
    return [...this.current.values(), ...more].sort((a, b) => isAboutFile(a) - isAboutFile(b)).slice(0, MOST_LISTED);
  }

  get(key: string): Problem | undefined {
    return this.current.get(key);
  }

  /** `false` clears the problem. */
  set(key: string, problem: Problem | false): void {
    if (!problem) this.clear(key);
    if (!problem || this.current.get(key)?.message === problem.message) return;
    this.current.set(key, problem);
    const { kind, hook, message, fix } = problem;
    if (kind === 'config') this.notify(kind, 'flint-hooks.toml has a mistake', message);
    if (kind === 'unapproved') this.notify(kind, 'the hooks have changed', `${message} Run: flint hooks approve`);
    if (kind === 'loop') this.notify(`hook ${hook}`, `${hook} was stopped in a loop`, message);
    const level = kind === 'config' || kind === 'storage' || kind === 'loop' ? 'error' : 'warn';
    this.world.send({ do: 'log', level, message: `${message}\n${fix}`, fields: { problem: kind } });
  }

  clear(key: string): void {
    const kind = this.current.get(key)?.kind;
    if (!this.current.delete(key)) return;
    this.world.send({ do: 'log', level: 'info', message: `No longer a problem: ${key}`, fields: { problem: kind } });
  }

  /** Clears the problems of a kind, except those with these keys. */
  keepOnly(kind: Problem['kind'], keys: string[]): void {
    for (const [key, problem] of this.current) if (problem.kind === kind && !keys.includes(key)) this.clear(key);
  }

  /** Shows a desktop notice, for people who live in the editor: at most one a minute on each subject. */
  notify(subject: string, title: string, text: string): void {
    const now = this.world.clock.monotonic();
    if (!this.showsNotices || now - (this.noticedAt.get(subject) ?? LONG_AGO) < NOTICE_EVERY_MS) return;
    this.noticedAt.set(subject, now);
    this.world.send({ do: 'notice', title: `Flint: ${title}`, text: text.slice(0, LONGEST_NOTICE) });
  }
}

/** The problems that are read from the store when someone asks, and not kept. */
export function storedProblems({ runs, snapshot }: Store, hooks: EventHook[]): Problem[] {
  const { notes, count } = snapshot.broken(MOST_NAMED);
  const named = notes.map(({ path, error }) => `\n  ${path}, ${error}`).join('');
  const message = `${count} note(s) have broken frontmatter, so changes to their properties are not seen until it is repaired:${named}`;
  const broken: Problem = { kind: 'frontmatter', message, fix: 'Repair it. `flint doctor` lists every such note.' };
  return [...failedRunProblems(runs, hooks), ...(count > 0 ? [broken] : [])];
}

/** One problem for each hook with failed runs. A disabled or removed hook is left out, as it cannot be retried. */
export function failedRunProblems(runs: RunHistory, hooks: EventHook[]): Problem[] {
  const isOn = (hook: string): boolean => hooks.some(({ name, enabled }) => enabled && name === hook);
  return runs.failedOfEachHook().flatMap(({ id, hook, type, path, summary, count }): Problem[] => {
    if (!isOn(hook)) return [];
    const which = count === 1 ? String(id) : '--failed';
    const times = count === 1 ? '' : ` ${count} times, last`;
    const message = `Hook ${hook} failed${times} on ${path ?? type}: it ${summary}`.replace(/\.?$/, '.');
    const fix = `Read its output with \`flint hooks runs ${id}\`. Then run \`flint hooks retry ${which}\`, or \`flint hooks dismiss ${which}\`.`;
    return [{ kind: 'failed-run', message, fix, hook, run: id }];
  });
}
