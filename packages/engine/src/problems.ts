import { Notices } from './notices.ts';
import type { World } from './world.ts';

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

/** What is wrong just now. Each is logged when it begins and when it ends. */
export class Problems {
  readonly notices: Notices;
  private readonly current = new Map<string, Problem>();

  constructor(private readonly world: Pick<World, 'clock' | 'send'>) {
    this.notices = new Notices(world);
  }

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

  set(key: string, problem: Problem): void {
    if (this.current.get(key)?.message === problem.message) return;
    this.current.set(key, problem);
    this.notices.ofProblem(problem);
    const level = problem.kind === 'config' || problem.kind === 'storage' || problem.kind === 'loop' ? 'error' : 'warn';
    this.world.send({
      do: 'log',
      level,
      message: `${problem.message}\n${problem.fix}`,
      fields: { problem: problem.kind },
    });
  }

  clear(key: string): void {
    const problem = this.current.get(key);
    if (!problem) return;
    this.current.delete(key);
    this.world.send({
      do: 'log',
      level: 'info',
      message: `No longer a problem: ${key}`,
      fields: { problem: problem.kind },
    });
  }

  /** Clears the problems of a kind, except those with these keys. */
  keepOnly(kind: Problem['kind'], keys: string[]): void {
    for (const [key, problem] of this.current) if (problem.kind === kind && !keys.includes(key)) this.clear(key);
  }

  update(key: string, problem: Problem | false): void {
    if (problem) this.set(key, problem);
    else this.clear(key);
  }
}
