import { KINDS } from '@flint/shards/kinds';
import { Session } from '@flint/shards/session';
import { findRoot } from '@flint/workspace/root';
import type { PackageOptions } from '../../commands/packages.ts';
import { reporting } from '../../reporter.ts';

export async function inSession(options: PackageOptions, work: (session: Session) => Promise<void>): Promise<void> {
  await reporting((reporter) =>
    work(new Session(findRoot(options.path), KINDS[options.noun], reporter, options.scripts)),
  );
}
