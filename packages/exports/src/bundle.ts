export interface UnresolvedLink {
  /** The note that holds it. */
  note: string;
  /** As written. */
  link: string;
}

export type BundledFile = { name: string; hash: string } & ({ text: string } | { copyOf: string });

/** A compiled export. */
export interface Bundle {
  name: string;
  flint: string;
  files: BundledFile[];
  unresolved: UnresolvedLink[];
  warnings: string[];
}

export type OnProgress = (text: string) => void;
