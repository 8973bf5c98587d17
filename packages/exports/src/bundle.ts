import { FlintError } from '@flint/files/error';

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

/** What a build or an import says of a bundle that it wrote. */
export interface Built extends Pick<Bundle, 'name' | 'unresolved' | 'warnings'> {
  folder: string;
  files: string[];
}

export function summaryOf({ name, files, unresolved, warnings }: Bundle, folder: string): Built {
  return { name, folder, files: files.map((file) => file.name), unresolved, warnings };
}

export type OnProgress = (text: string) => void;

/** Goes through the items, which may grow meanwhile, and says how far it is. */
export function* counted<Item>(items: readonly Item[], label: string, onProgress?: OnProgress): Generator<Item> {
  for (const [index, item] of items.entries()) {
    if (index % 16 === 0) onProgress?.(`${label} ${index + 1} of ${items.length}`);
    yield item;
  }
}

/** The refusal of a strict build or import, which writes nothing that it has a warning about. */
export class WarningsError extends FlintError {
  readonly warnings: string[];

  constructor({ name, warnings }: Bundle) {
    const count = warnings.length === 1 ? 'a warning' : `${warnings.length} warnings`;
    super(
      [`"${name}" was not written, since --strict allows no warning and it has ${count}:`, ...warnings].join('\n  '),
      'See to those places, or leave out --strict.',
    );
    this.warnings = warnings;
  }
}
