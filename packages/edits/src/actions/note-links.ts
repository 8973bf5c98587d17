import { noteTitle } from '@flint/notes/names';
import type { Places } from '../places.ts';

/**
 * A wiki link as Obsidian writes it: the title, or the whole path if another note has that title. Where
 * that would hold a character that ends a wiki link's target, a markdown link.
 */
export async function linkTo(places: Places, path: string): Promise<string> {
  const title = noteTitle(path);
  const hasNamesake = (await places.search.filesNamed(`${title}.md`)).some((other) => other !== path);
  if (/[#^[\]|]/.test(hasNamesake ? path : title)) {
    const url = encodeURI(path).replace(/[#()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    return `[${title.replaceAll('[', '(').replaceAll(']', ')')}](${url})`;
  }
  return hasNamesake ? `[[${path.replace(/\.md$/i, '')}|${title}]]` : `[[${title}]]`;
}
