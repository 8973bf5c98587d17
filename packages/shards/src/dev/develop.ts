import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { FlintError } from '@flint/files/error';
import { entryAt } from '@flint/files/move';
import { checkName } from '@flint/workspace/names';
import { checkOut } from '../fetch.ts';
import { memberFor } from '../install/job.ts';
import { runJob } from '../install/run.ts';
import { devFolder } from '../kinds.ts';
import { readPackage, readWholePackage } from '../package.ts';
import type { Session } from '../session.ts';
import { parseSource, storedSource } from '../source.ts';
import { isDev, memberFrom, nameOf, sourceOf } from '../survey.ts';
import { refOf } from '../versions.ts';
import { type ScaffoldOptions, scaffold } from './scaffold.ts';

/** Starts a new dev package. */
export function createPackage(session: Session, options: ScaffoldOptions & { name: string }): Promise<void> {
  const name = checkName(options.name);
  return addDevPackage(session, name, undefined, (folder) => scaffold(session.kind, folder, name, options));
}

/** Makes a copy to work on, from a source or an installed package. It takes the place of the installed one. */
export async function develop(session: Session, { source: sourceOrName }: { source: string }): Promise<void> {
  const { root, kind, reporter } = session;
  const isName = !/[/:]/.test(sourceOrName);
  const text = isName ? (sourceOf(await session.find(sourceOrName)) ?? sourceOrName) : storedSource(sourceOrName, root);
  const source = parseSource(text, root);
  await addDevPackage(session, text, text, async (folder) => {
    if (source.type === 'git') {
      const options = { isShallow: false, onProgress: reporter.progress };
      await checkOut(source.url, await refOf(source, root), folder, options);
      // Reading all of it is what refuses a symlink that leads out.
      return void readWholePackage(kind, folder, text);
    }
    for (const [path, { bytes, mode }] of (await session.fetcher.get({ source: text })).contents ?? []) {
      writeAtomic(join(folder, path), bytes, { mode });
    }
  });
}

function addDevPackage(
  session: Session,
  label: string,
  origin: string | undefined,
  prepare: (folder: string) => void | Promise<void>,
): Promise<void> {
  const { root, kind, reporter } = session;
  return session.change(async (transaction) => {
    const { members } = transaction;
    const prepared = join(transaction.scratch, 'package');
    await prepare(prepared);
    const pkg = readPackage(kind, prepared, label);
    const folder = devFolder(kind, pkg.manifest.name);
    const member = (origin && memberFrom(members, origin, root)) || memberFor(members, pkg);
    if (entryAt(join(root, folder))) {
      throw new FlintError(`${folder} already exists, and is never overwritten.`, 'Work in it, or move it away first.');
    }
    if (member.declaration && (origin === undefined || (isDev(member) && member.manifest))) {
      throw new FlintError(
        `There is already a ${kind.noun} named ${nameOf(member)}.`,
        'Uninstall it, or choose another name.',
      );
    }
    const declaration = { source: `path:./${folder}`, dev: true };
    await runJob(transaction, { member, declaration, pkg, folder, prepared, policy: {} });
    reporter.say('done', `${pkg.manifest.name} is ready to be worked on in ${folder}`);
  });
}
