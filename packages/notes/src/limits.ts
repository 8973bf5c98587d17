export const MAX_NOTE_BYTES: number = 64 * 1024 * 1024;
export const MAX_FRONTMATTER_BYTES: number = 1024 * 1024;
export const MAX_NESTING = 64;
/** Characters and values that aliases may add to frontmatter, beyond doubling it. */
export const MAX_ALIAS_GROWTH = 100_000;
