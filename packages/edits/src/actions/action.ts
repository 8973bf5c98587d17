import type { ActionKeys, ActionKind } from '@flint/hooks/actions/schema';
import type { HookInput } from '@flint/hooks/public-types';
import type { Renderer } from '@flint/hooks/templates/render';
import type { PlannedChange } from '../change.ts';
import type { Places } from '../places.ts';

/** What an action has to go by. */
export interface ActionContext {
  places: Places;
  render: Renderer;
  now: Date;
  /** What a script would get on stdin. */
  input: HookInput;
  /** Seconds that are left of the hook's `timeout`. */
  secondsLeft?: number;
  /** Where the event's note is or last was. */
  notePath?: string;
}

export interface NoteEdit {
  /** How the action names the note; none for the event's own. */
  name?: string;
  /** May be called again and again, so it must only read. */
  plan(places: Places): PlannedChange;
}

/** Something that leaves the notes. `carryOut` says what was done. */
export interface Effect {
  would: string;
  carryOut?(): Promise<string>;
}

/**
 * Works out what an action would do, and does none of it, so that a preview and a run share all but the last step.
 * It may be called twice.
 */
export type Prepare<Kind extends ActionKind> = (
  keys: ActionKeys<Kind>,
  context: ActionContext,
) => Promise<NoteEdit[] | Effect>;
