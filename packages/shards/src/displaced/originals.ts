import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '@flint/files/hash';
import { entryAt } from '@flint/files/move';
import { readText } from '@flint/files/read-text';
import { jsonText, StateFile } from '@flint/workspace/state-file';
import * as z from 'zod/mini';
import type { Transaction } from '../files/transaction.ts';
import type { FilePlan } from '../install/plan.ts';
import type { Member } from '../survey.ts';

const FILE = '.flint/displaced.json';
const text = z.string();
const content = z.union([z.object({ base64: text, mode: z.number() }), z.object({ link: text })]);
const original = z.object({
  path: text,
  /** The folder of the package that took its place. */
  owner: text,
  content,
  /** The hash of what was written there, for when an install is killed before it has made its record. */
  replacedWith: text,
});
const schema = z.object({
  /** The folders of the packages for which `files` is complete. */
  tracked: z._default(z.array(text), () => []),
  /** Oldest first: where packages displaced one file in turn, each holds what the one before had written. */
  files: z._default(z.array(original), () => []),
});

/** What stood at a path: a file, with its bytes in base64, or a symlink. */
export type Content = z.infer<typeof content>;
export type Original = z.infer<typeof original>;
/** What packages have displaced on this machine. It is not in the lock, since a displaced file may hold secrets. */
export type Originals = z.infer<typeof schema>;

export function readOriginals(root: string): Promise<Originals> {
  return new StateFile(join(root, FILE), schema, 'Copies of replaced files are in .flint/backups/.').read();
}

export function writeOriginals(root: string, transaction: Transaction, originals: Originals): void {
  const [old, text] = [readText(join(root, FILE))?.text, jsonText({ version: 1, ...originals })];
  if (originals.tracked.length + originals.files.length > 0) {
    if (text !== old) transaction.write(join(root, FILE), text, 0o600);
  } else if (old !== undefined) transaction.apply({ type: 'remove', path: FILE });
}

/** The folders under which a package's originals may be filed. */
export function ownersOf({ folder, locked, applied }: Member): string[] {
  return [folder, locked?.folder, applied?.folder].flatMap((each) => each ?? []);
}

export async function hasDisplaced(root: string, member: Member): Promise<boolean> {
  return (await readOriginals(root)).files.some(({ owner }) => ownersOf(member).includes(owner));
}

export function contentAt(file: string): Content | undefined {
  const entry = entryAt(file);
  if (entry?.isSymbolicLink()) return { link: readlinkSync(file) };
  return entry?.isFile() ? { base64: readFileSync(file, 'base64'), mode: entry.mode & 0o777 } : undefined;
}

/** Adds the files that a plan is about to displace to the originals. */
export function withDisplaced(root: string, originals: Originals, member: Member, plan: FilePlan): Originals {
  if (!plan.record) return originals;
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
