import type { Effect } from '@flint/hooks/actions/action';
import type { Action } from '@flint/hooks/actions/all';
import type { OperationHook, RuntimeSettings } from '@flint/hooks/config/model';
import type { HookInput } from '@flint/hooks/public-types';
import type { Origin } from '@flint/store/journal/model';
import type { Locate } from '../perform.ts';
import type { NoteLocation } from '../plan/plan.ts';
import type { AskRuntime } from '../search/indexed-vault.ts';

/** One action on one event. It is plain data, which can go to another thread. */
export interface Step {
  root: string;
  /** The runtime's configuration, which is the last good one while the file has a mistake. */
  settings: RuntimeSettings;
  operationHooks: Omit<OperationHook, 'conditions'>[];
  action: Action;
  input: HookInput;
  /** Where the event's note was as the step began, if it existed. */
  file?: NoteLocation;
  origin: Origin;
  /** The same on every attempt. No edit is made twice under it. */
  key: string;
  /** What templates see as `now`. */
  now: number;
  /** The date of the last thing that the step follows from: its event, or a command among the actions before it. */
  causedAt: number;
  secondsLeft?: number;
}

/** What a step can ask the runtime. */
export interface StepQuestions {
  locate: Locate;
  askRuntime?: AskRuntime;
}

export interface StepResult {
  outcome: 'ok' | 'unchanged' | 'earlier' | 'failed';
  summary: string;
  warnings: string[];
  /** What is left for the daemon to do. */
  effect?: Effect;
}
