import { withProperty } from '@flint/notes/edit/properties';
import type { Prepare } from './action.ts';
import { editProperties } from './targets.ts';

export const unset: Prepare<'unset'> = (keys, context) =>
  editProperties(context, keys.note, (frontmatter) =>
    [keys.unset].flat().reduce((edited, key) => withProperty(edited, key, undefined), frontmatter),
  );
