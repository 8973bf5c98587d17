// What passes between the runtime and the thread in which actions are done.
import type { Action } from '@flint/hooks/actions/schema';
import type { OperationHook, RuntimeSettings } from '@flint/hooks/config/model';
import type { HookInput } from '@flint/hooks/public-types';
import type { Origin } from '@flint/store/journal/model';
import type { NoteLocation } from '../run-note.ts';
import type { IndexState } from '../search/indexed-vault.ts';

/** One action on one event. */
export interface Step {
  root: string;
  /** The runtime's configuration, which is the last good one while the file has a mistake. */
  settings: RuntimeSettings;
  operationHooks: Omit<OperationHook, 'conditions'>[];
  action: Action;
  input: HookInput;
  /** The file of the event's note, if that exists. */
  file?: NoteLocation;
  origin: Origin;
  /** The same on every attempt. No edit is made twice under it. */
  key: string;
  now: number;
  secondsLeft?: number;
}

export interface StepResult {
  /** `lost`: the event's note is not where it was said to be, and nothing was done. */
  outcome: 'ok' | 'unchanged' | 'earlier' | 'failed' | 'lost';
  summary: string;
  warnings: string[];
}

/** An `id` pairs a step with its result, or a question with its answer. */
export type ToThread = { steps: { id: number; step: Step }[] } | { id: number; state: IndexState | undefined } | 'end';
export type FromThread = { results: { id: number; result: StepResult }[] } | { id: number; wantsIndex: true };
