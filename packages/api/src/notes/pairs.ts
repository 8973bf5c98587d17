import { FlintError } from '@flint/files/error';
import { withItems, withoutItems } from '@flint/notes/edit/lists';
import { typedValue, withProperty } from '@flint/notes/edit/properties';
import type { Frontmatter } from '@flint/notes/values';

function splitPair(pair: string): [key: string, value: string] {
  const at = pair.indexOf('=');
  const key = pair.slice(0, Math.max(at, 0)).trim();
  if (key !== '') return [key, pair.slice(at + 1)];
  throw new FlintError(`"${pair}" is not key=value.`, 'Write it as status=done, and quote a value with spaces.', {
    code: 'invalid_input',
  });
}

/** Applies each `key=value`, `key+=item` and `key-=item` in turn. `listKeys` are the properties declared as lists. */
export function withPairs(frontmatter: Frontmatter, pairs: string[], listKeys: readonly string[]): Frontmatter {
  return pairs.reduce((result, pair) => {
    const sign = /^[^=]*([+-])=/.exec(pair)?.[1];
    const [key, text] = splitPair(sign ? pair.replace(`${sign}=`, '=') : pair);
    if (!sign) return withProperty(result, key, typedValue(text), listKeys);
    if (text.trim() === '')
      throw new FlintError(`"${pair}" names no item.`, `Write it as ${key}${sign}=item.`, { code: 'invalid_input' });
    return (sign === '+' ? withItems : withoutItems)(result, key, typedValue(text.trim()));
  }, frontmatter);
}
