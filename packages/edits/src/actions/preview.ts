import { FlintError } from '@flint/files/error';
import { diskAt } from '@flint/files/real-disk';
import { type Action, type ActionKind, editsOwnNote } from '@flint/hooks/actions/all';
import type { EventHook } from '@flint/hooks/config/model';
import { hookInput, noteOf } from '@flint/hooks/events/event-script';
import type { FlintEvent } from '@flint/hooks/public-types';
import { readNoteScope } from '@flint/vault/config-file';
import { readNoteFile } from '@flint/vault/note-files';
import { realClock } from '../commit/real-world.ts';
import { Places } from '../places.ts';
import { diffsOf, type NoteDiff } from '../plan/diff.ts';
import { checkTarget, planWrites } from '../plan/writes.ts';
import { DraftDisk } from './draft-disk.ts';
import { planAction } from './plan-action.ts';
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
  const [disk, scope] = [new DraftDisk(diskAt(root)), readNoteScope(root)];
  let path = note.path ?? noteOf(event)?.path;
  if (path !== undefined && note.text !== undefined) disk.write({ kind: 'edit', path, after: Buffer.from(note.text) });
  const input = hookInput(root, hook, event, [event], noteOf(event));
  const now = new Date();
  const warnings = new Set<string>();
  const newPlaces = (): Places => new Places(root, { disk, scope, warn: (text) => warnings.add(text) });

  const preview = async (action: Action): Promise<Pick<ActionPreview, 'outcome' | 'summary' | 'changes'>> => {
    const file =
      path !== undefined && event.type !== 'FileDeleted' && disk.lstat(path)?.isFile()
        ? readNoteFile(disk, path)
        : undefined;
    if (path !== undefined && !file && editsOwnNote(action))
      throw new FlintError(`${path} is no longer there.`, 'Try the hook on a note that exists.');
    const own = path === undefined ? undefined : { path, file };
    const planned = await planAction(action, { places: newPlaces(), clock: realClock, input, own, now });
    if (!Array.isArray(planned)) return { outcome: 'ok', summary: `would ${planned.would}`, changes: [] };
    const edits: NoteDiff[][] = [];
    for (const { plan } of planned) {
      const places = newPlaces();
      const change = await plan(places);
      checkTarget(places, change);
      const { writes } = await planWrites(places, change, now.getTime());
      for (const write of writes) disk.write(write);
      if (change.source && change.source.path === path) path = change.target;
      edits.push(diffsOf(writes));
    }
    const changes = edits.flat();
    if (changes.length === 0) return { outcome: 'unchanged', summary: 'would change nothing', changes };
    return { outcome: 'ok', summary: previewText(edits), changes };
  };

  const previews: ActionPreview[] = [];
  for (const [index, action] of hook.actions.entries()) {
    const result = await preview(action).catch((error: unknown) => ({
      outcome: 'failed' as const,
      summary: `would fail: ${failureText(error)}`,
      changes: [],
    }));
    previews.push({ step: index + 1, action: action.kind, ...result, warnings: [...warnings] });
    warnings.clear();
    if (result.outcome === 'failed') break;
  }
  return previews;
}
