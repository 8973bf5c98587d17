import { FlintError } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { withSlashes } from '@flint/files/slashes';
import type { OperationHook } from '@flint/hooks/config/model';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import type { Origin } from '@flint/store/journal/model';
import { approvalOf } from './approval/check.ts';
import { realWorld } from './commit/real-world.ts';
import type { World } from './commit/world.ts';
import { Places } from './places.ts';
import type { AskRuntime } from './search/indexed-vault.ts';

const MOST_NESTED_SCRIPTS = 5;

export interface Notice {
  /** `log` is what a script wrote to stderr. */
  level: 'info' | 'warn' | 'error' | 'log';
  /** The hook or plug-in that it is from or about. */
  from?: string;
  text: string;
}

/** Someone who has notes written. */
export interface Writer {
  root: string;
  /** The real disk, clock and journal unless it is given. */
  world?: World;
  /** Read from flint-hooks.toml unless it is given. */
  scope?: NoteScope;
  /** Without it, every search reads the vault. */
  askRuntime?: AskRuntime;
  /** For an action, the date up to which `askRuntime` knows every change. */
  causedAt?: number;
  /** How long to wait for the notes lock; a minute unless it is given. */
  lockWaitMs?: number;
  /** Who the journal names as the maker of its operations. */
  origin: Origin;
  tell(notice: Notice): void;
}

/** One run of a `flint note` command, or one action. */
export interface Session extends Writer {
  /** The words after `flint`. */
  args: string[];
  /** None with --no-hooks. */
  hooks: OperationHook[];
  /** Whether the Flint's scripts may run. */
  isRegistered: boolean;
  /** The hooks and plug-ins inside which this command runs. None of them is started again, which ends recursion. */
  callers: readonly string[];
}

const warned = new WeakMap<Writer, Set<string>>();

export function worldOf({ root, world }: Writer): World {
  return world ?? realWorld(root);
}

/** A fresh view of the vault. `warn` is told of a settings file that was passed over, and the like. */
export function placesOf(writer: Writer, warn = (text: string): void => warnOnce(writer, text)): Places {
  const { root, scope, askRuntime } = writer;
  return new Places(root, { disk: worldOf(writer).disk, scope, askRuntime, warn });
}

/** A plan may be made several times, and each of its warnings is given once. */
export function warnOnce(writer: Writer, text: string): void {
  const given = warned.get(writer) ?? new Set();
  if (!given.has(text)) writer.tell({ level: 'warn', text });
  warned.set(writer, given.add(text));
}

export function inheritedCallers(): string[] {
  return process.env.FLINT_CALLERS?.split(' ').filter(Boolean) ?? [];
}

/** A command inside a hook's run or an agent's session on this Flint is their work. A hook may have started the agent. */
export function inheritedOrigin(root: string): Origin {
  const { FLINT_RUN = '', FLINT_AGENT_SESSION: session, FLINT_ROOT } = process.env;
  if (FLINT_ROOT !== withSlashes(root)) return { source: 'command' };
  const [, run, event] = /^(\d+):(.+)$/.exec(FLINT_RUN) ?? [];
  const ofRun = run === undefined ? undefined : { run: Number(run), event };
  return session ? { source: 'agent', session, ...ofRun } : { source: ofRun ? 'hook' : 'command', ...ofRun };
}

export function isCaller(session: Session, script: string): boolean {
  return session.callers.includes(callerKey(session, script));
}

/** The session as it is for what a script does or asks for. */
export function inside(session: Session, script: string): Session {
  if (session.callers.length >= MOST_NESTED_SCRIPTS) {
    throw new FlintError(
      `${script} would run inside ${MOST_NESTED_SCRIPTS} other hooks, which is the limit.`,
      'Where a hook calls `flint note`, add --no-hooks.',
    );
  }
  return { ...session, callers: [...new Set([...session.callers, callerKey(session, script)])] };
}

/** Two Flints may each have a hook of one name. */
function callerKey({ root }: Session, script: string): string {
  return hashOf(`${root}\0${script}`).slice(0, 12);
}

/** Why the Flint's scripts may not run, and what would let them. */
export function whyUntrusted({ root, isRegistered }: Session): string | undefined {
  if (!isRegistered) return 'this Flint is not registered. `flint register` trusts it.';
  return approvalOf(root)?.failure && 'the hooks are locked and have changed. `flint hooks approve` shows how.';
}
