/** The hooks whose runs led to something. A hook that is in its own ancestry is triggering itself. */
export type Ancestry = readonly string[];

/** The ancestry of whatever a run of this hook does. */
export function through(ancestry: Ancestry, hook: string): Ancestry {
  return isOwnAncestor(ancestry, hook) ? ancestry : [...ancestry, hook];
}

export function isOwnAncestor(ancestry: Ancestry, hook: string): boolean {
  return ancestry.includes(hook);
}

/** For something that any of several runs may have done. */
export function joinAncestries(ancestries: Ancestry[]): Ancestry {
  const hooks = new Set<string>();
  for (const ancestry of ancestries) for (const hook of ancestry) hooks.add(hook);
  return [...hooks];
}
