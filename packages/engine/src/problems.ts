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
