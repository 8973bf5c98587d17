// The type check fails here when a published type differs from what its operation takes or gives.
import type { Notice } from '@flint/edits/session';
import type { ErrorCode } from '@flint/files/error';
import type { JsonValue } from '@flint/hooks/public-types';
import type { Input, Result } from '../index.ts';
import type * as Published from './published.ts';

/**
 * Spells out each key and whether it is optional, as a type that lacks an optional key is assignable to one that has it.
 * The name of an action is published as any text, so that a new action changes no published type.
 */
type Shape<T> = JsonValue extends T
  ? T
  : T extends (infer Item)[]
    ? Shape<Item>[]
    : T extends object
      ? {
          [Key in keyof T]-?: [
            isOptional: object extends Pick<T, Key> ? true : false,
            Key extends 'action' ? string : Shape<T[Key]>,
          ];
        }
      : T;
type Same<A, B> = [Shape<A>, Shape<B>] extends [Shape<B>, Shape<A>] ? true : false;
type Holds<_Checks extends true[]> = never;

/** The keys that are left out of an input serve the command line and the dashboard, and are not published. */
export type Checked = Holds<
  [
    Same<Published.ListInput, Input<'notes.list'>>,
    Same<Published.ListedNote[], Result<'notes.list'>>,
    Same<Published.ShowInput, Input<'notes.show'>>,
    Same<Published.ShownNote, Result<'notes.show'>>,
    Same<Published.CreateInput, Omit<Input<'notes.create'>, 'pairs'>>,
    Same<Published.SetInput, Omit<Input<'notes.set'>, 'pairs'>>,
    Same<Published.AppendInput, Input<'notes.append'>>,
    Same<Published.MoveInput, Input<'notes.move'>>,
    Same<Published.NoteChange, Result<'notes.create' | 'notes.set' | 'notes.append' | 'notes.move'>>,
    Same<Published.UndoInput, Input<'undo'>>,
    Same<Published.UndoResult, Result<'undo'>>,
    Same<Published.ExplainInput, Omit<Input<'hooks.explain'>, 'pairs' | 'subject'>>,
    Same<Published.Explanation, Result<'hooks.explain'>>,
    Same<Published.EventsInput, Pick<Input<'events.follow'>, keyof Published.EventsInput>>,
    Same<Published.RecordedEvent, Result<'events.follow'> extends AsyncIterable<infer Event> ? Event : never>,
    Same<Published.Notice, Notice>,
    Same<Published.ErrorCode, ErrorCode>,
  ]
>;
