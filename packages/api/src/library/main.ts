// What `import … from 'flint'` gives.
import { FlintError } from '@flint/files/error';
import { readHookInput } from './hook-input.ts';
import { openFlint } from './open-flint.ts';
import type * as Published from './published.ts';

export const library: typeof Published = { FlintError, openFlint, readHookInput };
