import { join } from 'node:path';
import { hashOf } from '@flint/files/hash';
import type { JobPlan } from '../install/plan-job.ts';
import type { Member } from '../survey.ts';
import { originalsInBackups } from './from-backups.ts';
import { originalsInGit } from './from-git.ts';
import { contentAt, type Originals, ownersOf, readOriginals } from './originals.ts';

/** The stored originals, and those of `member` if it was installed on another machine or before Flint stored any. */
export async function originalsWith(root: string, member: Member): Promise<Originals> {
  const originals = await readOriginals(root);
  const { applied, locked } = member;
  const record = applied ?? locked;
  if (!record || ownersOf(member).some((owner) => originals.tracked.includes(owner))) return originals;
  const found = applied ? originalsInBackups(root, applied) : await originalsInGit(root, record);
  return { tracked: [...originals.tracked, record.folder], files: [...found, ...originals.files] };
}

/** Adds the files that a plan is about to displace to the originals. */
export function withDisplaced(root: string, originals: Originals, member: Member, plan: JobPlan): Originals {
  const { folder, installed } = plan.record;
  const owners = [...ownersOf(member), folder];
  let files = originals.files.map((each) => (owners.includes(each.owner) ? { ...each, owner: folder } : each));
  for (const path of plan.displaced) {
    const content = contentAt(join(root, path));
    if (!content) continue;
    const replacedWith = installed[path]?.hash ?? '';
    const earlier = files.find((each) => each.owner === folder && each.path === path);
    // If the file is one that a killed install wrote, the real original is the one that this install had stored.
    const isOurs = 'base64' in content && earlier?.replacedWith === hashOf(Buffer.from(content.base64, 'base64'));
    const original = { path, owner: folder, content: earlier && isOurs ? earlier.content : content, replacedWith };
    files = [...files.filter((each) => each !== earlier), original];
  }
  const tracked = [...new Set([...originals.tracked.filter((each) => !owners.includes(each)), folder])].sort();
  return { tracked, files };
}
