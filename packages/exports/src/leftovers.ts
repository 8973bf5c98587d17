/** What was in the way of a build or a clean-up and was not ours to delete. Paths start at the Flint's root. */
export interface Leftovers {
  /** Files and folders that no build made. They are left where they are. */
  kept: string[];
  /** Built files that were edited since the build, and the user's files that had the name of a new one. */
  trashed: { from: string; to: string }[];
}

export function describeLeftovers({ kept, trashed }: Leftovers): { level: 'note' | 'warning'; text: string }[] {
  return [
    ...kept.map((path) => ({ level: 'note' as const, text: `Left ${path}, which is not Flint's to remove.` })),
    ...trashed.map(({ from, to }) => ({
      level: 'warning' as const,
      text: `${from} held changes that no build made. It was moved to ${to}.`,
    })),
  ];
}
