import { PATH } from '@flint/hooks/templates/formats';
import { planRename } from '../plan/moves.ts';
import type { Prepare } from './action.ts';
import { editEach } from './targets.ts';

export const rename: Prepare<'rename'> = async (keys, context) => {
  const title = await context.render.text(keys.rename, PATH);
  return editEach(context, keys.note, (places, note) => planRename(places, note, title));
};
