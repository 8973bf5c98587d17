import { statSync } from 'node:fs';
import { FlintError } from '@flint/files/error';
import { resolveTypedPath } from '@flint/files/paths';
import { withSlashes } from '@flint/files/slashes';
import { editNote } from '@flint/notes/edit/edit-note';
import { parseNote } from '@flint/notes/frontmatter';
import { readConfig } from '@flint/workspace/config';
import { slugOf } from '@flint/workspace/names';
import { findFlint, isPresent } from '@flint/workspace/registry';
import { type Context, operation } from '../operation.ts';
import { flagOn, maybeText, named, warnerOf } from '../workspace/shared.ts';
import { withLabelledValue } from './labelled-line.ts';
import { type Fulfilment, LinkKind } from './link-kind.ts';

export const connections: LinkKind<{ name: string }> = new LinkKind<{ name: string }>({
  noun: 'connection',
  place: ['connections', 'flints'],
  shape: {},
  addCommand: 'flint connection add <name>',
  folder: 'Connections',
  notePath: (name) => `${name}/con-${slugOf(name)}.md`,
  newNote: (fulfilment) =>
    updateNote(`\n# ${fulfilment.name}\n\nAnother Flint on this machine.\n\n**Path:**\n\n## Notes\n`, fulfilment, ''),
  updateNote,
  pathInNote(text) {
    const { path } = parseNote(text).frontmatter;
    return typeof path === 'string' && /^[/~.]/.test(path) ? path : undefined;
  },
  isOnDisk: () => true,
  fulfilCommand: 'flint connection fulfill --all',
});

export const list = operation({}, (_, { root }) => connections.list(readConfig(root)));

export const status = operation({}, async (_, { root }) => {
  const all = await connections.list(readConfig(root));
  const valid = all.filter((link) => link.status === 'fulfilled').length;
  const fulfilled = all.filter((link) => link.status !== 'unfulfilled').length;
  return { total: all.length, valid, fulfilled, connections: all };
});

/** The result's `path` is null for a connection that is only declared. */
export const add = operation({ ...named, fulfill: flagOn }, async (input, context) => {
  const { root } = context;
  connections.declared.checkNew(readConfig(root), input.name);
  const { name, path } = await findFlint(input.name);
  if (path === root) {
    throw new FlintError(`${name} is this Flint.`, 'Name another; `flint list` shows them.', { code: 'invalid_input' });
  }
  await connections.declared.add(root, { name });
  return input.fulfill ? connect(context, name, path) : { name, path: null };
});

/** `target` is a path as typed. Without it the registry is asked. */
export const fulfill = operation({ ...named, target: maybeText }, ({ name, target }, context) =>
  connect(context, connections.declared.find(readConfig(context.root), name).name, target),
);

export const remove = operation(named, ({ name }, context) =>
  connections.remove(context.root, name, warnerOf(context)),
);

async function connect(context: Context, name: string, target?: string): Promise<{ name: string; path: string }> {
  const path = withSlashes(target === undefined ? (await findFlint(name)).path : resolveTypedPath(target));
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    const fix = `Give the folder of the Flint ${name}.`;
    throw new FlintError(`${path} does not exist, or is not a folder.`, fix, { code: 'not_found' });
  }
  const warn = warnerOf(context);
  await connections.fulfil(context.root, { name }, path, warn);
  if (!isPresent({ path })) warn(`${path} has no flint.toml, so it is not a Flint.`);
  return { name, path };
}

function updateNote(text: string, { name, path, fulfilled }: Fulfilment, file: string): string {
  const frontmatter = { ...parseNote(text).frontmatter, name, path, fulfilled };
  return editNote(withLabelledValue(text, 'Path', path), { frontmatter }, file);
}
