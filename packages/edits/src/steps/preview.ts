import { FlintError } from '@flint/files/error';
import type { ActionKind } from '@flint/hooks/actions/schema';
import { editsOwnNote } from '@flint/hooks/actions/traits';
import type { EventHook } from '@flint/hooks/config/model';
import { hookInput, noteOf } from '@flint/hooks/events/event-script';
import type { FlintEvent } from '@flint/hooks/public-types';
import type { Write } from '@flint/store/journal/model';
import { prepare } from '../actions/all.ts';
import { checkTarget } from '../apply.ts';
import { encodedLike, type PlannedChange } from '../change.ts';
import { planRelinks } from '../plan/relinks.ts';
import { diffsOf, type NoteDiff } from '../write/diff.ts';
import { writesOf } from '../write/writes.ts';
import { contextFor } from './context.ts';
import { DraftPlaces } from './draft-places.ts';
import { failureText, previewText } from './summary.ts';

/** Public: what one action would do. */
export interface ActionPreview {
  /** From 1. */
  step: number;
  action: ActionKind;
  outcome: 'ok' | 'unchanged' | 'failed';
  summary: string;
  changes: NoteDiff[];
  warnings: string[];
}

/**
 * What a hook's actions would do for an event, up to the first that would fail. Each sees the work of those before it.
 * Nothing is written, sent or run, so what operation hooks and `run` would do to the notes is not in it.
 * `note` says where the event's note is now, if it has moved, and gives a text to use in place of the one on disk.
 */
export async function previewHook(
  root: string,
  hook: EventHook,
  event: FlintEvent,
  note: { path?: string; text?: string } = {},
): Promise<ActionPreview[]> {
  const places = new DraftPlaces(root);
  let path = note.path ?? noteOf(event)?.path;
  if (path !== undefined && note.text !== undefined)
    places.write({ kind: 'edit', path, after: Buffer.from(note.text) });
  const input = hookInput(root, hook, event, [event], noteOf(event));
  const now = new Date();

  const previews: ActionPreview[] = [];
  for (const [index, action] of hook.actions.entries()) {
    const tell = (outcome: ActionPreview['outcome'], summary: string, changes: NoteDiff[] = []): void => {
      previews.push({
        step: index + 1,
        action: action.kind,
        outcome,
        summary,
        changes,
        warnings: [...places.warnings],
      });
      places.warnings.clear();
    };
    try {
      const text =
        path !== undefined && event.type !== 'FileDeleted' && places.exists(path) ? places.read(path).text : undefined;
      if (path !== undefined && text === undefined && editsOwnNote(action)) {
        throw new FlintError(`${path} is no longer there.`, 'Try the hook on a note that exists.');
      }
      const prepared = await prepare(
        action,
        contextFor(places, input, path === undefined ? path : { path, text }, now),
      );
      if (!Array.isArray(prepared)) {
        tell('ok', `would ${prepared.would}`);
        continue;
      }
      const edits = prepared.map(({ plan }) => {
        const change = plan(places);
        checkTarget(places, change);
        const writes = writesWithLinks(places, change);
        for (const write of writes) places.write(write);
        if (change.source && change.source.path === path) path = change.target;
        return diffsOf(writes);
      });
      const changes = edits.flat();
      if (changes.length === 0) tell('unchanged', 'would change nothing');
      else tell('ok', previewText(edits), changes);
    } catch (error) {
      tell('failed', `would fail: ${failureText(error)}`);
      break;
    }
  }
  return previews;
}

function writesWithLinks(places: DraftPlaces, change: PlannedChange): Write[] {
  const relinks = planRelinks(places, change);
  if (!relinks || !change.source) return writesOf(change);
  const others = relinks.paths.flatMap((path): Write[] => {
    try {
      const note = places.read(path);
      const text = relinks.relink(note.text, path);
      return text === note.text ? [] : [{ kind: 'edit', path, before: note.bytes, after: encodedLike(note, text) }];
    } catch {
      // The move leaves such a file alone too.
      return [];
    }
  });
  return [...writesOf({ ...change, text: relinks.relink(change.text ?? '', change.source.path) }), ...others];
}
