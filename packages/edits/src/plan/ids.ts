import { randomUUID } from 'node:crypto';
import { keyFor } from '@flint/notes/fields';
import type { Frontmatter } from '@flint/notes/values';

function hasId(frontmatter: Frontmatter): boolean {
  return (frontmatter[keyFor(frontmatter, 'id')] ?? '') !== '';
}

/** The properties with a new id, unless they have one. */
export function withId(frontmatter: Frontmatter): Frontmatter {
  return hasId(frontmatter) ? frontmatter : { ...frontmatter, [keyFor(frontmatter, 'id')]: randomUUID() };
}
