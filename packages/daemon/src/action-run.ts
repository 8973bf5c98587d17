import type { Step, StepQuestions, StepResult } from '@flint/edits/actions/step';
import { failureText } from '@flint/edits/actions/summary';
import type { Clock } from '@flint/edits/commit/world';
import type { NoteLocation } from '@flint/edits/plan/plan';
import type { IndexState } from '@flint/edits/search/indexed-vault';
import type { Job } from '@flint/engine/world';
import { hashOf } from '@flint/files/hash';
import type { Effect } from '@flint/hooks/actions/action';
import { type Action, commandOf, editsNotes } from '@flint/hooks/actions/all';
import type { HooksConfig } from '@flint/hooks/config/model';
import { hookInput, noteOf } from '@flint/hooks/events/event-script';
import type { FlintEvent, HookInput } from '@flint/hooks/public-types';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { ActionResults, Progress } from '@flint/store/action-results';
import { withBody } from '@flint/vault/note-files';

const MOST_OUTPUT = 64 * 1024;

/** All that a run of actions needs from outside. The simulation gives it its own. */
export interface ActionSetting {
  root: string;
  clock: Clock;
  config: HooksConfig;
  results: ActionResults;
  /** Does it in a transaction that other runs may share. */
  inTransaction(write: () => void): Promise<void>;
  signal: AbortSignal;
  /** Where an event's note is now; null if it no longer exists. */
  locate(event: FlintEvent): Promise<NoteLocation | null>;
  /** With every change before this date. */
  indexState(since: number): Promise<IndexState | undefined>;
  doStep(request: { step: Step; questions: StepQuestions }): Promise<StepResult>;
  /** Says what was done. */
  carryOutEffect(effect: Exclude<Effect, { do: 'run' }>): Promise<string>;
  runCommand(command: string, timeout: number | undefined, note: HookInput['note']): Promise<ScriptResult>;
}

type Ending = Pick<ScriptResult, 'outcome' | 'exitCode' | 'summary'>;
type Done = { outcome: StepResult['outcome']; summary: string; script?: Ending };

/** One attempt at a hook's actions. It goes on where the attempts before it ended. */
export class ActionRun {
  private readonly startedAt: number;
  private readonly now: number;
  private readonly output = { stdout: '', stderr: '', truncated: false };
  private readonly digests: string[];
  /** The date of the last thing that an edit follows from: the event, or a command among the actions. */
  private lastCause: number;
  private readonly progress = new Map<string, Progress>();

  /** `events` ends with the run's own. */
  constructor(
    private readonly job: Job,
    private readonly events: FlintEvent[],
    private readonly setting: ActionSetting,
  ) {
    this.startedAt = setting.clock.monotonic();
    this.now = setting.clock.wall();
    this.lastCause = Date.parse(job.event.timestamp);
    const hashes = job.hook.actions.map(({ keys }) => hashOf(JSON.stringify(keys)).slice(0, 12));
    this.digests = hashes.map((hash, at) => `${hash}-${hashes.slice(0, at).filter((other) => other === hash).length}`);
  }

  /** Rejects only when the store fails, or the run is cut off. */
  async carryOut(): Promise<ScriptResult> {
    const ending = await this.doActions();
    return { ...ending, ...this.output, durationMs: Math.round(this.setting.clock.monotonic() - this.startedAt) };
  }

  /** In a batch a note's failure stops its own edits and all that is done once, but not the other notes' edits. */
  private async doActions(): Promise<Ending> {
    const { hook, event: last } = this.job;
    // A debounce also hands over the events that it replaced, which are not to be acted on.
    const going = new Set(hook.batch || hook.debounce === 0 ? this.events : [last]);
    let failure: Ending | undefined;
    for (const [index, action] of hook.actions.entries()) {
      if (failure && !editsNotes(action)) break;
      const name = `action ${index + 1} (${action.kind})`;
      for (const event of editsNotes(action) ? [...going] : [last]) {
        this.setting.signal.throwIfAborted();
        if (this.secondsLeft() === 0) return this.timedOut(`before ${name}`);
        const { outcome, summary, script } = await this.doAndRecord(action, index, event);
        if (outcome !== 'failed') continue;
        if (this.secondsLeft() === 0 || script?.outcome === 'timeout') return this.timedOut(`at ${name}`);
        going.delete(event);
        failure ??= { outcome: 'failed', exitCode: null, ...script, summary: `failed at ${name}: ${summary}` };
      }
    }
    const { length } = hook.actions;
    return (
      failure ?? { outcome: 'ok', exitCode: 0, summary: `did its ${length === 1 ? 'action' : `${length} actions`}` }
    );
  }

  private async doAndRecord(action: Action, index: number, event: FlintEvent): Promise<Done> {
    const { hook, run } = this.job;
    const { results, signal } = this.setting;
    const progress = this.progress.get(event.id) ?? results.progress(hook.name, event.id);
    this.progress.set(event.id, progress);
    const [step, digest = '', startedAt] = [index + 1, this.digests[index], this.setting.clock.monotonic()];
    // One that was only reworded since is still the same action.
    const isFinished = progress.finished.some((done) =>
      this.digests.includes(done.digest) ? done.digest === digest : done.step === step && done.action === action.kind,
    );
    const command = commandOf(action);
    let done: Done = { outcome: 'earlier', summary: 'was done in an earlier attempt' };
    if (isFinished) await this.setting.clock.sleep(0);
    else if (command !== undefined) done = await this.doCommand(command);
    else done = await this.doStep(action, step, event, JSON.stringify([hook.name, event.id, progress.round, digest]));
    // The store may be closed by now. An edit that was made is known to the next attempt by its key.
    signal.throwIfAborted();
    const { outcome, summary } = done;
    const durationMs = Math.round(this.setting.clock.monotonic() - startedAt);
    const result = { step, action: action.kind, event: event.id, outcome, summary, durationMs };
    await this.setting.inTransaction(() => results.add(run.id, digest, result));
    return done;
  }

  private async doCommand(command: string): Promise<Done> {
    const result = await this.setting.runCommand(
      command,
      this.secondsLeft(),
      (await this.noteOf(this.job.event))?.told,
    );
    this.lastCause = this.setting.clock.wall();
    const { outcome, exitCode, summary, stdout, stderr, truncated } = result;
    this.keep('stdout', stdout);
    this.keep('stderr', stderr);
    this.output.truncated ||= truncated;
    return { outcome: outcome === 'ok' ? 'ok' : 'failed', summary, script: { outcome, exitCode, summary } };
  }

  private async doStep(action: Action, step: number, event: FlintEvent, key: string): Promise<Done> {
    const { hook, run } = this.job;
    const { root, config, locate, indexState } = this.setting;
    const [note, causedAt] = [await this.noteOf(event), this.lastCause];
    // A question may come from another thread, to which a failure cannot be thrown. It ends the run afterwards.
    const failures: unknown[] = [];
    const { outcome, summary, warnings, effect } = await this.setting.doStep({
      step: {
        root,
        settings: config.runtime,
        operationHooks: config.operationHooks.map(({ conditions: _, ...plain }) => plain),
        action,
        input: hookInput(
          root,
          hook,
          event,
          editsNotes(action) ? [event] : this.events,
          withBody(root, hook, note?.told),
        ),
        file: note?.file,
        origin: { source: 'hook', hook: hook.name, run: run.id, event: this.job.event.id, step },
        key,
        now: this.now,
        causedAt,
        secondsLeft: this.secondsLeft(),
      },
      questions: {
        askRuntime: () => indexState(causedAt),
        locate: () =>
          locate(event).catch((error: unknown) => {
            failures.push(error);
            return null;
          }),
      },
    });
    if (failures.length > 0) throw failures[0];
    for (const warning of warnings) this.keep('stderr', `${warning}\n`);
    if (!effect || effect.do === 'run') return { outcome, summary };
    try {
      return { outcome, summary: await this.setting.carryOutEffect(effect) };
    } catch (error) {
      return { outcome: 'failed', summary: failureText(error) };
    }
  }

  private async noteOf(
    event: FlintEvent,
  ): Promise<{ told: NonNullable<HookInput['note']>; file: Step['file'] } | undefined> {
    const last = (event === this.job.event && this.job.note) || noteOf(event);
    if (!last) return undefined;
    const file = (await this.setting.locate(event)) ?? undefined;
    return { told: { path: file?.path ?? last.path, exists: file !== undefined }, file };
  }

  private secondsLeft(): number | undefined {
    const { timeout } = this.job.hook;
    return (
      timeout && Math.max(Math.round(timeout * 1000 - (this.setting.clock.monotonic() - this.startedAt)), 0) / 1000
    );
  }

  private timedOut(where: string): Ending {
    return { outcome: 'timeout', exitCode: null, summary: `timed out after ${this.job.hook.timeout} s, ${where}` };
  }

  private keep(stream: 'stdout' | 'stderr', text: string): void {
    const all = this.output[stream] + text;
    this.output[stream] = all.slice(0, MOST_OUTPUT);
    this.output.truncated ||= all.length > MOST_OUTPUT;
  }
}
