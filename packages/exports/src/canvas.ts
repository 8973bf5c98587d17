import { attempt } from '@flint/files/attempt';
import type { Link } from '@flint/notes/markdown/links';
import * as z from 'zod/mini';
import { type Page, pageOf } from './page.ts';
import type { Warning } from './public-body.ts';

type Item = Record<string, unknown>;

/** A field of a card, group or arrow. `file` and `background` hold a path from the vault's root; the rest markdown. */
interface CanvasField {
  item: Item;
  key: string;
  /** Its text; for a path, an embed of that file. */
  page: Page;
  /** For a path: the page's one link. */
  embed?: Link;
}

export interface Canvas {
  data: Item;
  fields: CanvasField[];
  warnings?: Warning[];
}

const items = z.optional(z.array(z.record(z.string(), z.unknown())));
const schema = z.looseObject({ nodes: items, edges: items });

/** Undefined when the text is no canvas. Such a file is not exported, since nobody can tell what in it is private. */
export function parseCanvas(path: string, json: string): Canvas | undefined {
  const data = attempt(() => schema.parse(JSON.parse(json.trim() || '{}')));
  if (!data) return undefined;
  // The Advanced Canvas plug-in keeps a canvas's properties in these two places.
  for (const holder of [data, data.metadata])
    if (holder instanceof Object) Reflect.deleteProperty(holder, 'frontmatter');
  const fields: CanvasField[] = [];
  for (const [index, item] of [...(data.nodes ?? []), ...(data.edges ?? [])].entries()) {
    for (const key of ['text', 'label', 'file', 'background']) {
      const value = item[key];
      if (typeof value !== 'string' || value === '') continue;
      const name = `${path}, ${key === 'text' ? 'card' : `${key} of`} ${item.id ?? index + 1}`;
      if (key === 'text' || key === 'label') fields.push({ item, key, page: pageOf(path, value, name) });
      else
        fields.push({ item, key, ...embedOf(path, name, value, typeof item.subpath === 'string' ? item.subpath : '') });
    }
  }
  return { data, fields };
}

/** The link is made by hand, since a path may hold what a wiki-link cannot. */
function embedOf(path: string, name: string, file: string, subpath: string): { page: Page; embed: Link } {
  const body = `![[${file}${subpath}]]`;
  const span = { start: 0, end: body.length };
  const embed: Link = {
    ...span,
    syntax: 'wiki',
    isEmbed: true,
    target: `/${file}`,
    targetSpan: { start: 3, end: 3 + file.length },
    subpath,
    inTable: false,
    paragraph: { ...span, indent: '' },
  };
  return { page: { ...pageOf(path, '', name), body, links: [embed] }, embed };
}
