// Advice on a key that is unknown where it stands, but means something a level up or down.
import { didYouMean, nearestOrAll } from '@flint/files/nearest-word';
import { ACTIONS } from '../actions/all.ts';
import { eventHookSchema, matcherSchema } from './schema.ts';

export function adviceOnHookKey(key: string): string | undefined {
  if (Object.hasOwn(matcherSchema.shape, key)) return `It goes in the matcher: matcher = { ${key} = … }.`;
  return Object.hasOwn(ACTIONS, key) ? `It is an action: actions = [{ ${key} = … }].` : undefined;
}

export function adviceOnMatcherKey(key: string): string {
  const keys = Object.keys(matcherSchema.shape);
  if (key === 'folder') return 'A folder is matched by path, as in path = "Projects/".';
  const property = `A property goes in where = { ${/^[\w-]+$/.test(key) ? key : JSON.stringify(key)} = … }.`;
  if (Object.hasOwn(eventHookSchema.shape, key)) return `The hook's "${key}" goes on a line of its own. ${property}`;
  return didYouMean(key, keys) || `${nearestOrAll(key, keys)} ${property}`;
}
