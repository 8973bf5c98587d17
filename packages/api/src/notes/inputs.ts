// Parts that the inputs of several note operations share.
import * as z from 'zod/mini';

export const flag = z.optional(z.boolean());
export const optionalText = z.optional(z.string());

/** What a flag that may be repeated takes: one text, or a list. The operation always gets a list. */
export const texts = z.pipe(
  z.union([z.string(), z.array(z.string())], 'should be text, or a list of texts'),
  z.transform((given) => [given].flat()),
);

/** `hooks: false` runs no operation hooks. */
export const anyCommand = { hooks: flag };

/** `note` is a path, a title or an id. */
export const onNote = { note: z.string(), ...anyCommand };

/** The flag is called `tag` and the property `tags`, so a caller may use either name. */
export const anyTags = { tag: z.optional(texts), tags: z.optional(texts) };

export function tagsIn({ tag = [], tags = [] }: { tag?: string[]; tags?: string[] }): string[] {
  return [...tag, ...tags];
}
