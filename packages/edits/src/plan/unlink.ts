import { wikiLink } from '@flint/notes/markdown/links';
import type { Frontmatter, JsonValue } from '@flint/notes/values';

/**
 * The properties without the values that are links to a note. A property that is left with nothing goes too.
 * A link inside a longer text stays, as one in the body does.
 */
export function withoutLinks(frontmatter: Frontmatter, leadsToNote: (target: string) => boolean): Frontmatter {
  const isLink = (text: string): boolean =>
    /^!?\[\[[^[\]]+\]\]$/.test(text) && leadsToNote(wikiLink(text, { start: 0, end: text.length }).target);
  const swept = (value: JsonValue): JsonValue | undefined => {
    if (typeof value === 'string') return isLink(value.trim()) ? undefined : value;
    if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) return value;
    if (!Array.isArray(value)) {
      const kept = sweptTable(value);
      return Object.keys(kept).length > 0 ? kept : undefined;
    }
    // YAML reads a link without quotes as a list in a list.
    const [only] = value;
    if (value.length === 1 && Array.isArray(only) && only.length === 1 && isLink(`[[${only[0]}]]`)) return undefined;
    const kept = value.map(swept).filter((item) => item !== undefined);
    return kept.length > 0 ? kept : undefined;
  };
  const sweptTable = (table: Frontmatter): Frontmatter =>
    Object.fromEntries(
      Object.entries(table).flatMap(([key, value]) => {
        const kept = swept(value);
        return kept === undefined ? [] : [[key, kept]];
      }),
    );
  return sweptTable(frontmatter);
}
