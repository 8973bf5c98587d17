import { withProperty } from '@flint/notes/edit/properties';
import type { Prepare } from './action.ts';
import { editProperties } from './targets.ts';

export const set: Prepare<'set'> = async (keys, context) => {
  const values = Object.entries(await context.render.table(keys.set));
  return editProperties(context, keys.note, (frontmatter, { obsidian }) => {
    const listKeys = obsidian.listKeys();
    return values.reduce((edited, [key, value]) => withProperty(edited, key, value, listKeys), frontmatter);
  });
};
