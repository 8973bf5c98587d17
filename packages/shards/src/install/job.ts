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
  /** What is known of the package before the job. For a new package that is only its key. */
  member: Member;
  declaration: Declaration;
  pkg: Package;
  /** Where the package will be, relative to the root. */
  folder: string;
  policy: Policy;
  /** A dev package that was made ready elsewhere, and moves to `folder` as it is. */
  prepared?: string;
  /** The key of the shard that provides each dependency, once they are resolved. */
  requires?: Record<string, string>;
  /** For a dependency, the name of the shard that needs it. */
  neededBy?: string;
}
