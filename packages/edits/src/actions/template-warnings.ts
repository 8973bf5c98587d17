import { type Failure, toFailure } from '@flint/files/error';
import { type Action, kindOf } from '@flint/hooks/actions/all';
import { linkTarget } from '@flint/hooks/templates/formats';
import { isTemplate } from '@flint/hooks/templates/parse';
import type { Places } from '../places.ts';
import { readTemplate } from '../plan/templates.ts';

/** What is amiss with the template note that an action names, as far as that shows before a run. */
export async function templateWarnings(places: Places, action: Action): Promise<Failure[]> {
  const name = kindOf(action).template?.(action.keys);
  if (name === undefined || isTemplate(name)) return [];
  try {
    const { path, text } = await readTemplate(places, { path: linkTarget(name) ?? name.trim() });
    if (!/<%.*%>/s.test(text)) return [];
    const message = `${path} has Templater's <% … %>, which is copied as it stands.`;
    return [{ message, fix: 'Use {{title}}, {{date}} or Liquid in its place.' }];
  } catch (error) {
    return [toFailure(error)];
  }
}
