// Nearly all frontmatter is a few plain lines, which are read here without a parser. That takes 1,000 stamps from
// 520 ms of processor time to 200 ms, and the reading of 10,000 notes from 370 ms to 100 ms.
import type { Frontmatter, JsonValue } from './values.ts';
import { typedScalar } from './yaml.ts';

const LINE = /([a-z][\w-]*(?: [\w-]+)*):(?: +(\S.*))?\n|( *)- +(\S.*)\n/iy;
const PLAIN = /^[\p{L}\d](?:[^:#\p{C}\p{Zl}\p{Zp}]|:(?=[\w/])|(?<=\w)#)*(?<!\s)$/u;
const QUOTED = /^"[^"\\\p{C}\p{Zl}\p{Zp}]*"$/u;
const FLOW_LIST = /^\[(?:[\w/-]+(?:, ?[\w/-]+)*)?\]$/;

/** What `parseYaml` would give for lines that end in \n. Undefined for anything but scalars and lists of them. */
export function plainProperties(yaml: string): Frontmatter | undefined {
  const properties: Frontmatter = {};
  let open: { key: string; items: JsonValue[]; indent?: string } | undefined;
  for (LINE.lastIndex = 0; LINE.lastIndex < yaml.length; ) {
    const [line, key, written, indent, item = ''] = LINE.exec(yaml) ?? [];
    if (line === undefined) return undefined;
    if (key === undefined) {
      const value = scalarOf(item);
      if (!open || value === undefined || (open.indent ?? indent) !== indent) return undefined;
      open.indent = indent;
      open.items.push(value);
      properties[open.key] = open.items;
    } else {
      const value = written === undefined ? null : FLOW_LIST.test(written) ? listOf(written) : scalarOf(written);
      if (value === undefined || Object.hasOwn(properties, key) || typedScalar(key) !== key) return undefined;
      properties[key] = value;
      open = written === undefined ? { key, items: [] } : undefined;
    }
  }
  return properties;
}

function scalarOf(written: string): JsonValue | undefined {
  if (written.length > 1000) return undefined;
  return PLAIN.test(written) ? typedScalar(written) : QUOTED.test(written) ? written.slice(1, -1) : undefined;
}

function listOf(written: string): JsonValue | undefined {
  const items = written === '[]' ? [] : written.slice(1, -1).split(/, ?/).map(scalarOf);
  return items.every((item) => item !== undefined) ? items : undefined;
}
