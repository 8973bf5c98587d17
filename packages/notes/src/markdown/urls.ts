import type { Span } from './spans.ts';

export function isExternal(url: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(url);
}

/** A `%` that starts no escape, as in "100% done", is itself. */
export function decodedUrl(url: string): string {
  return url
    .replace(/\\([!-/:-@[-`{-~])/g, '$1')
    .replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

const TAG = /<([a-z][a-z\d-]*)(?=\s)(?:"[^"<]*"|'[^'<]*'|[^<>"'])*/gi;
const ATTRIBUTE = /(\s([\w:-]+)\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/g;
const ENTITIES: Record<string, string> = { amp: '&', apos: "'", quot: '"', lt: '<', gt: '>' };

/** Where the tags in a stretch of HTML name a file, and whether they show it or only lead to it. */
export function addressesInHtml(body: string, html: Span): (Span & { isEmbed: boolean })[] {
  const found: (Span & { isEmbed: boolean })[] = [];
  for (const { index: tagAt, 0: tag, 1: element = '' } of body.slice(html.start, html.end).matchAll(TAG)) {
    for (const { index, 1: opening = '', 2: name = '', 3: double, 4: single, 5: bare } of tag.matchAll(ATTRIBUTE)) {
      if (!/^(?:href|xlink:href|src|srcset|poster|data)$/i.test(name)) continue;
      const value = double ?? single ?? bare ?? '';
      const valueAt = html.start + tagAt + index + opening.length + (bare === undefined ? 1 : 0);
      // Each entry of a srcset is an address and then a size.
      const addresses = value.matchAll(/^srcset$/i.test(name) ? /(?<=^\s*|,\s*)(?:data:\S+|[^\s,]+)/g : /\S(?:.*\S)?/g);
      for (const { index: at, 0: address } of addresses) {
        found.push({ start: valueAt + at, end: valueAt + at + address.length, isEmbed: !/^a(?:rea)?$/i.test(element) });
      }
    }
  }
  return found;
}

/** Decodes the entities that an attribute needs for a file's name. */
export function withoutEntities(text: string): string {
  return text.replace(/&(?:(amp|apos|quot|lt|gt)|#(\d{1,6}|x[\da-f]{1,5}));/g, (_, name?: string, code?: string) =>
    name ? (ENTITIES[name] ?? '') : String.fromCodePoint(Number(`0${code}`)),
  );
}
