import { messageOf } from '@flint/files/error';
import { readReply, type ScriptNotice } from '@flint/hooks/reply';
import type { NoteContent } from '@flint/notes/edit/edit-note';
import type { Frontmatter } from '@flint/notes/values';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import { validate } from '@flint/workspace/validate';
import * as z from 'zod/mini';
import type { NewNote } from '../plan/new-notes.ts';

/** JSON.parse has already made sure of the values. */
export const frontmatterSchema: z.ZodMiniType<Frontmatter> = z.custom<Frontmatter>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'should be an object',
);

const content = { frontmatter: z.optional(frontmatterSchema), body: z.optional(z.string()) };
const schema = z.object({
  note: z.nullish(z.strictObject(content, 'should be an object with only "frontmatter" and "body"')),
  notesToAdd: z.nullish(
    z.array(z.object({ title: z.string(), type: z.optional(z.string()), folder: z.optional(z.string()), ...content })),
  ),
});

/** Single quotes too, as when Python prints a dict. */
const REPLY_OPENING = /\{\s*["'](?:note|notesToAdd|message|warning|error)["']\s*:/;
const REQUEST_KEY = /["'](?:note|notesToAdd)["']\s*:/;

/** An operation hook's reply, with what it asks for. */
export interface HookRequest {
  notices: ScriptNotice[];
  note?: Partial<NoteContent>;
  notesToAdd: NewNote[];
  /** Why the hook counts as failed, if it does. */
  failure?: string;
}

/** A hook that fails, or whose request cannot be understood, gets nothing that it asked for. */
export function requestOf(result: ScriptResult): HookRequest {
  const { outcome, summary, stdout } = result;
  const { notices, fields } = readReply(result);
  const nothing = { notices, notesToAdd: [] };
  if (outcome !== 'ok') return { ...nothing, failure: summary };
  if (!fields) {
    const isRequest = REPLY_OPENING.test(stdout) && REQUEST_KEY.test(stdout);
    return isRequest ? { ...nothing, failure: 'printed a request that is not one valid JSON object' } : nothing;
  }
  try {
    const { note, notesToAdd } = validate(schema, fields, 'printed JSON that cannot be used');
    return { notices, note: note ?? undefined, notesToAdd: notesToAdd ?? [] };
  } catch (error) {
    return { ...nothing, failure: messageOf(error).replace(/\.$/, '') };
  }
}
