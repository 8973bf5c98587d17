import { existsSync } from 'node:fs';
import { FlintError } from '@flint/files/error';
import { resolveTypedPath } from '@flint/files/paths';
import { withSlashes } from '@flint/files/slashes';
import { splitNote } from '@flint/notes/fences';
import { readConfig } from '@flint/workspace/config';
import { sameName, slugOf } from '@flint/workspace/names';
import { someText } from '@flint/workspace/validate';
import * as z from 'zod/mini';
import { type Context, operation } from '../operation.ts';
import { maybeText, named, warnerOf } from '../workspace/shared.ts';
import { hasLabel, labelledValue, withLabelledValue } from './labelled-line.ts';
import { LinkKind } from './link-kind.ts';
import { codebasesOfNuu } from './nuu-references.ts';

export interface Reference {
  name: string;
  type: string;
}

const PATH_TYPES = ['codebase', 'drive'];
const TYPES = [...PATH_TYPES, 'api', 'database', 'service'];

/** Any type but a codebase or drive, those we do not know included, is an address. */
function isOnDisk({ type }: Reference): boolean {
  return PATH_TYPES.includes(type.toLowerCase());
}

export const references: LinkKind<Reference> = new LinkKind<Reference>({
  noun: 'reference',
  place: ['workspace', 'references'],
  shape: { type: z._default(someText, 'codebase') },
  addCommand: 'flint workspace add <name>',
  folder: 'Workspace/References',
  notePath: (name) => `rf-${slugOf(name)}.md`,
  newNote: ({ path, type }) => `**Path:** ${path}\n**Type:** ${type}\n\n## Key Paths\n\n## Notes\n`,
  updateNote(text, { path, type = 'codebase' }) {
    const { bodyStart } = splitNote(text);
    const eol = text.includes('\r\n') ? '\r\n' : '\n';
    const head = text.slice(0, bodyStart).replace(/---$/, `---${eol}`);
    const labelled = hasLabel(text, 'Path') ? text : `${head}**Path:**${eol}${eol}${text.slice(bodyStart)}`;
    return withLabelledValue(withLabelledValue(labelled, 'Path', path), 'Type', type);
  },
  pathInNote: (text) => labelledValue(text, 'Path'),
  isOnDisk,
  fulfilCommand: 'flint workspace fulfill',
  isStateForeign: (root) => codebasesOfNuu(root) !== undefined,
});

export const list = operation({}, (_, { root }) => references.list(readConfig(root)));

export const show = operation(named, ({ name }, { root }) => {
  const reference = references.declared.find(readConfig(root), name);
  return { name: reference.name, type: reference.type, isOnDisk: isOnDisk(reference) };
});

/** With a `path` it also fulfills the reference, which may then have been declared before. */
export const add = operation({ ...named, type: maybeText, path: maybeText }, async (input, context) => {
  const { name, type, path } = input;
  if (path === undefined) return { ...(await declare(context.root, name, type)), path: null };
  references.checkPath(path);
  const [config, { declared }] = [readConfig(context.root), references];
  const reference = declared.has(config, name) ? declared.find(config, name) : await declare(config.root, name, type);
  if (type && type !== reference.type) {
    const fix = 'Leave out --type, or change it in flint.toml.';
    throw new FlintError(`${reference.name} is declared as ${reference.type}.`, fix, { code: 'conflict' });
  }
  return locate(context, reference, path);
});

export const fulfill = operation({ ...named, path: z.string() }, ({ name, path }, context) =>
  locate(context, references.declared.find(readConfig(context.root), name), path),
);

export const remove = operation(named, ({ name }, context) => references.remove(context.root, name, warnerOf(context)));

/** Gives the path of a reference, or of a codebase that NUU's tool recorded. */
export const resolve = operation(named, async ({ name }, context) => {
  const config = readConfig(context.root);
  const link = (await references.list(config)).find((each) => sameName(each.name, name));
  const path = link?.path ?? codebasesOfNuu(config.root)?.find((each) => sameName(each.name, name))?.path;
  if (path === undefined) {
    const declared = references.declared.find(config, name).name;
    const fix = `Run \`flint workspace fulfill "${declared}" <path>\`.`;
    throw new FlintError(`${declared} has no path on this machine.`, fix, { code: 'not_found' });
  }
  if (link?.status === 'missing') warnerOf(context)(`${path} does not exist now.`);
  return path;
});

async function declare(root: string, name: string, type = 'codebase'): Promise<Reference> {
  if (!TYPES.includes(type)) {
    const fix = `Use one of ${TYPES.join(', ')}.`;
    throw new FlintError(`"${type}" is not a type of reference.`, fix, { code: 'invalid_input' });
  }
  const reference = { name: references.declared.checkNew(readConfig(root), name), type };
  await references.declared.add(root, reference);
  return reference;
}

async function locate(context: Context, reference: Reference, typed: string): Promise<Reference & { path: string }> {
  const { name, type } = reference;
  const [path, warn] = [storedPath(reference, typed), warnerOf(context)];
  await references.fulfil(context.root, reference, path, warn);
  if (isOnDisk(reference) && !existsSync(path)) warn(`${path} does not exist now, so ${name} is listed as missing.`);
  return { name, type, path };
}

/** A path is stored as an absolute one, counted from `base`. An address is stored as it is. */
export function storedPath(reference: Reference, typed: string, base?: string): string {
  const text = typed.trim();
  return text && isOnDisk(reference) ? withSlashes(resolveTypedPath(text, base)) : text;
}
