import { posix } from 'node:path';
import { textOf, valueOfKey } from '@flint/notes/fields';
import type { EventDeclaration } from '../declaration.ts';
import { onEdit } from '../version.ts';

export const ConnectionReceived: EventDeclaration<'ConnectionReceived'> = {
  description: 'a connection file arrives',
  trigger: 'connection',
  derive: onEdit((_, { path, frontmatter }) => {
    const from = textOf(valueOfKey(frontmatter, 'name')) || posix.basename(posix.dirname(path));
    return [{ from, subject: textOf(valueOfKey(frontmatter, 'subject')) || 'Connection Event', path }];
  }),
  matcherKeys: ['path'],
  names: ['from'],
  sample: () => [undefined, { path: 'Connections/Example/con-example.md', hash: 'new', frontmatter: {} }],
};
