import { field, from, source, to } from './keys/change.ts';
import { status, tag, where } from './keys/note.ts';
import { path } from './keys/path.ts';
import { heading, open, text } from './keys/task.ts';

/** A matcher's keys are tested in this order, and `flint hooks explain` names the first that fails. */
export const MATCHER_KEYS = { path, field, from, to, text, heading, open, tag, status, source, where };

export type MatcherKeyName = keyof typeof MATCHER_KEYS;

export const MATCHER_KEY_NAMES = Object.keys(MATCHER_KEYS) as readonly MatcherKeyName[];
