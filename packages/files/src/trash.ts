/** The folder that Obsidian uses as a vault's trash. */
export const TRASH = '.trash';
