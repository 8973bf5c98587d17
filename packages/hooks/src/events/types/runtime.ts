import { withSlashes } from '@flint/files/slashes';
import { type EventDeclaration, short } from '../declaration.ts';

export const RuntimeStart: EventDeclaration<'RuntimeStart'> = {
  description: 'the runtime starts',
  trigger: 'runtime',
  sample: ({ root }) => ({ flintPath: withSlashes(root) }),
};

export const RuntimeStop: EventDeclaration<'RuntimeStop'> = { ...RuntimeStart, description: 'the runtime stops' };

export const HookFailed: EventDeclaration<'HookFailed'> = {
  description: 'a hook has failed for good',
  trigger: 'runtime',
  matcherKeys: ['path'],
  detail: (failure) => `${short(failure.hook)}, run ${failure.run}${'path' in failure ? ` ${failure.path}` : ''}`,
  sample({ note: { path, frontmatter } }) {
    const failure = { hook: 'example', run: 1, summary: 'exited with 1', stderr: 'An example of an error.\n' };
    return { ...failure, path, frontmatter };
  },
};
