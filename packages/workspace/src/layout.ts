/** The folders that Flint fills, as opposed to those in which people write. */
export const GENERATED_FOLDERS: readonly string[] = ['Shards', 'Mods', 'Imports', 'Exports', 'Workspace'];

export const STANDARD_FOLDERS: readonly string[] = ['.flint', 'Mesh', 'Media', ...GENERATED_FOLDERS];
