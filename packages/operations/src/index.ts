/**
 * What `flint note` does. A command is first planned as a `Change`, which writes nothing. Pre hooks may refuse or
 * amend the plan; it is then applied under a lock, unless the note changed meanwhile, and post hooks are told.
 * Hooks come from the same file, and go through the same matchers, runner and history, as those of events.
 */
export type { Change } from './change.ts';
export { runCommand } from './command.ts';
export { findNotePath, pathsMeant } from './find-note.ts';
export { type Rehearsal, rehearse, rehearseEvent } from './hooks/rehearse.ts';
export { listNotes, type NoteFilter, showNote } from './listing.ts';
export { nextNumber } from './numbers.ts';
export { type Outcome, perform } from './perform.ts';
export type { Places } from './places.ts';
export { planArchive, planDelete, planMove, planRestore } from './plan/moves.ts';
export { planCreate, planDuplicate } from './plan/new-notes.ts';
export { planUpdate } from './plan/update.ts';
export type { NoteView } from './plugins.ts';
export type { Notice, Session } from './session.ts';
