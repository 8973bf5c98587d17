import type { EntryPolicy } from '../files/plan-entries.ts';
import type { Package } from '../package.ts';
import type { Declaration, Member } from '../survey.ts';

export interface Policy extends EntryPolicy {
  /** Takes what the sources hold now, for the package and for any repo that has to be cloned. */
  latest?: boolean;
  /** Puts the package's own files back as published, with a backup of any that were edited. */
  reset?: boolean;
  /** Runs onInstall although nothing about the package has changed. */
  rerun?: boolean;
}

/** One package to be brought into the Flint. Install, update, sync, heal and dev differ only in their jobs. */
export interface Job {
  /** As things stand; for a new package, only its key. */
  member: Member;
  declaration: Declaration;
  pkg: Package;
  /** Where the package will be, relative to the root. */
  folder: string;
  policy: Policy;
  /** A dev package that was made ready elsewhere, and moves to `folder` as it is. */
  prepared?: string;
  /** As in the lock, once its dependencies are resolved. */
  requires?: Record<string, string>;
  /** The name of the shard that brought it along. */
  neededBy?: string;
}
