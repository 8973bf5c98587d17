import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { entryAt } from '@flint/files/move';
import type { PlannedChange } from './change.ts';
import { type Outcome, perform } from './perform.ts';
import type { Places } from './places.ts';
import type { Session } from './session.ts';

const MOST_TRIES = 20;

/** Where a note is, and which file it is there. */
export interface NoteLocation {
  path: string;
  ino: number;
  birthtimeMs: number;
}

/** Gives where the note of a run is now, or null if it no longer exists. */
export type Locate = () => Promise<NoteLocation | null>;

class NoteMoved extends Error {}

/** As `perform`, on the note of a run wherever it has gone. It never touches a newcomer with the same name. */
export async function performOnRunNote(
  session: Session,
  locate: Locate,
  plan: (places: Places, note: { path: string }) => PlannedChange,
  key?: string,
): Promise<Outcome> {
  for (let tries = 1; ; tries++) {
    const note = await locateOrFail(locate);
    try {
      return await perform(session, (places) => plan(places, stillThere(session.root, note)), key);
    } catch (error) {
      if (!(error instanceof NoteMoved)) throw error;
      if (tries === MOST_TRIES) throw new FlintError(`${note.path} keeps being moved or replaced.`, 'Try again.');
    }
  }
}

export async function locateOrFail(locate: Locate): Promise<NoteLocation> {
  const note = await locate();
  if (note) return note;
  throw new FlintError(
    "The run's note no longer exists.",
    'Nothing was changed. A note that now has its name is another note.',
  );
}

/** Called with the notes lock held, so no command of ours can move it from here on. */
function stillThere(root: string, note: NoteLocation): { path: string } {
  if (!isStillThere(root, note)) throw new NoteMoved();
  return { path: note.path };
}

export function isStillThere(root: string, { path, ino, birthtimeMs }: NoteLocation): boolean {
  const stats = entryAt(join(root, path));
  return stats?.ino === ino && stats.birthtimeMs === birthtimeMs;
}
