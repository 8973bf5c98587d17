/** What differs between shards and mods. The same code handles both. */
export interface Kind {
  noun: 'shard' | 'mod';
  /** Its table in flint.toml and flint.lock. */
  table: 'shards' | 'mods';
  folder: 'Shards' | 'Mods';
  manifestFile: string;
}

export const KINDS: Record<Kind['noun'], Kind> = {
  shard: { noun: 'shard', table: 'shards', folder: 'Shards', manifestFile: 'shard.yaml' },
  mod: { noun: 'mod', table: 'mods', folder: 'Mods', manifestFile: 'mod.yaml' },
};

export const REPOS_FOLDER = 'Shards/(System) Repos';

export function devFolder(kind: Kind, name: string): string {
  return `${kind.folder}/(Dev) ${name}`;
}

/** Whether a folder's name marks a package's source: ours are "(Dev) X", and NUU's also "(Dev Local) X" and the like. */
export function isSourceFolder(folder: string): boolean {
  return /(?:^|\/)\((?:Dev|Source)(?: Local| Remote)?\)[^/]*$/.test(folder);
}
