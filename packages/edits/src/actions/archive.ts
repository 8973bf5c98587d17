import { planArchive } from '../plan/moves.ts';
import { planNothing } from '../plan/update.ts';
import type { Prepare } from './action.ts';
import { editEach } from './targets.ts';

export const archive: Prepare<'archive'> = (keys, context) =>
  editEach(context, keys.note, (places, note) =>
    (places.isArchived(note.path) ? planNothing : planArchive)(places, note),
  );
