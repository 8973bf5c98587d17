import { sameName } from '@flint/workspace/names';
import { isPresent } from '@flint/workspace/registry';
import { listFlintsUnder } from '@flint/workspace/registry-upkeep';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';

const text = z.optional(z.string());

export const list = operation(z.strictObject({ under: text, tag: text }), async ({ under, tag }) =>
  (await listFlintsUnder(under))
    .filter(({ tags }) => tag === undefined || tags.some((each) => sameName(each, tag)))
    .map(({ name, path, type, tags, description = null }) => {
      const status = isPresent({ path }) ? ('present' as const) : ('missing' as const);
      return { name, path, type, tags, description, status };
    }),
);
