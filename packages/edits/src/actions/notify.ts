import { system } from '@flint/platform/system';
import type { Prepare } from './action.ts';

export const notify: Prepare<'notify'> = async (keys, { render }) => {
  const text = (await render.text(keys.notify)).trim();
  if (text === '') return [];
  const quoted = `"${text.slice(0, 200)}"`;
  return {
    would: `show the notice ${quoted}`,
    carryOut: async () =>
      (await system.notify('Flint', text)) === 'shown' ? `showed ${quoted}` : `found no desktop to show ${quoted}`,
  };
};
