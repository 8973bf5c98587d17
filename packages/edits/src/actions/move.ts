import { FlintError } from '@flint/files/error';
import { PATH } from '@flint/hooks/templates/formats';
import { planMoveInto } from '../plan/moves.ts';
import type { Prepare } from './action.ts';
import { editEach } from './targets.ts';

export const move: Prepare<'move'> = async (keys, context) => {
  const path = await context.render.text(keys.move, PATH);
  if (path === '') throw new FlintError('The folder to move to is empty.', 'Have the template always give one.');
  return editEach(context, keys.note, (places, note) => planMoveInto(places, note, { path }));
};
