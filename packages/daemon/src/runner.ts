import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { approvalOf } from '@flint/edits/approval/check';
import { realClock } from '@flint/edits/commit/real-world';
import type { NoteLocation } from '@flint/edits/plan/plan';
import type { RunOrId } from '@flint/engine/engine/engine';
import type { Input, Job } from '@flint/engine/world';
import { messageOf } from '@flint/files/error';
import { isStoreError } from '@flint/files/sqlite/faults';
import type { HooksConfig } from '@flint/hooks/config/model';
import { eventScript } from '@flint/hooks/events/event-script';
import type { FlintEvent } from '@flint/hooks/public-types';
import { gathered } from '@flint/platform/gathered';
import { Launchers } from '@flint/platform/scripts/launchers';
import { runScript, type ScriptRequest, type ScriptResult } from '@flint/platform/scripts/run-script';
import { system } from '@flint/platform/system';
import type { Store } from '@flint/store/store';
import { withBody } from '@flint/vault/note-files';
import type { ActionSetting } from './action-run.ts';
import { runMarker } from './leftovers.ts';

const RETRY_MS = 1000;
/** A run that is over sooner is not worth a write; meanwhile its marker identifies the programs that it starts. */
const NOTE_PROCESS_AFTER_MS = 5;
const CUT_OFF: ScriptResult = {
  outcome: 'aborted',
  exitCode: null,
  summary: 'was cut off',
  stdout: '',
  stderr: '',
  truncated: false,
  durationMs: 0,
};

/** The run is queued again, as if it had been cut off. */
class LeftForLater extends Error {}

/** Carries out the runs that the engine starts, and tells it how they end. */
export class Runner {
  private readonly running = new Set<AbortController>();
  readonly launchers: Launchers;
  private readonly inTransaction = gathered((writes: (() => void)[]) =>
    this.store.transaction(() => writes.map((write) => write())),
  );

  constructor(
    private readonly root: string,
    private readonly store: Store,
    private readonly tell: (input: Input) => void,
    private readonly engine: {
      config(): HooksConfig;
      isStopping(): boolean;
      locate(run: RunOrId, signal: AbortSignal): Promise<NoteLocation | null>;
      indexState: ActionSetting['indexState'];
    },
  ) {
    this.launchers = new Launchers(root);
  }

  start(job: Job): void {
    const cutOff = new AbortController();
    this.running.add(cutOff);
    void this.carryOut(job, cutOff.signal).then((result) => {
      this.running.delete(cutOff);
      this.tell({ is: 'run-ended', id: job.run.id, result });
    });
  }

  /** Kills what is still running. */
  close(): void {
    for (const run of this.running) run.abort();
    this.launchers.close();
  }

  private async carryOut(job: Job, signal: AbortSignal): Promise<ScriptResult> {
    const { hook, run, event, note } = job;
    try {
      const events: FlintEvent[] = [];
      for (const page of this.store.queue.batchedWith(run)) {
        events.push(...page);
        await setImmediate();
      }
      events.push(event);
      if (signal.aborted) return CUT_OFF;
      if (hook.actions.length > 0) return await this.doActions(job, events, signal);
      return await this.runCommand(job, events, signal, note);
    } catch (error) {
      if (signal.aborted || error instanceof LeftForLater) return CUT_OFF;
      if (!isStoreError(error)) {
        const summary = `could not be carried out: ${messageOf(error)}. Retry the run, and report this if it happens again.`;
        return { ...CUT_OFF, outcome: 'failed', summary };
      }
      // The run is queued again, and waits there until the database can be written.
      this.tell({ is: 'store-fault', error });
      await sleep(RETRY_MS);
      return CUT_OFF;
    }
  }

  private async doActions(job: Job, events: FlintEvent[], signal: AbortSignal): Promise<ScriptResult> {
    const { root, store, engine } = this;
    const [{ ActionRun }, { doStepSomewhere }] = await Promise.all([
      import('./action-run.ts'),
      import('./action-thread.ts'),
    ]);
    const members = events.length > 1 ? store.actions.membersOf(job.run.id) : undefined;
    return new ActionRun(job, events, {
      root,
      clock: realClock,
      doStep: doStepSomewhere,
      // It brings Node's HTTP client, which most runs do without.
      carryOutEffect: async (effect) => (await import('./effects.ts')).carryOutEffect(effect),
      config: engine.config(),
      results: store.actions,
      inTransaction: this.inTransaction,
      signal,
      indexState: engine.indexState,
      async locate({ id }) {
        const note = await engine.locate(members?.get(id) ?? job, signal);
        // A runtime that is stopping sees no more moves, so it cannot tell a note that has moved from one that is gone.
        if (!note && engine.isStopping()) throw new LeftForLater();
        return note;
      },
      runCommand: (command, timeout, note) => this.runCommand(job, events, signal, note, { command, timeout }),
    }).carryOut();
  }

  private async runCommand(
    { hook, run, event }: Job,
    events: FlintEvent[],
    signal: AbortSignal,
    note: Job['note'],
    ofAction?: Pick<ScriptRequest, 'command' | 'timeout'>,
  ): Promise<ScriptResult> {
    // The engine asked as the run began, but earlier actions may have taken long.
    if (ofAction && approvalOf(this.root)?.failure) throw new LeftForLater();
    const script = eventScript(this.root, hook, event, events, run.attempt, withBody(this.root, hook, note));
    const noteProcess = (pid: number): void => {
      try {
        this.store.queue.noteProcess(run.id, pid, system.processStart(pid));
      } catch (error) {
        this.tell({ is: 'store-fault', error });
      }
    };
    let noteTimer: NodeJS.Timeout | undefined;
    const onSpawn = (pid: number): void => {
      noteTimer = setTimeout(noteProcess, NOTE_PROCESS_AFTER_MS, pid);
    };
    const env = { ...script.env, FLINT_RUN: runMarker(run.id, event.id) };
    const result = await runScript({ ...script, ...ofAction, env, signal, launchers: this.launchers, onSpawn });
    clearTimeout(noteTimer);
    return result;
  }
}
