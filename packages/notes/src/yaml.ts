import { FAILSAFE_SCHEMA, type LoadOptions, load, Type } from 'js-yaml';
import { MAX_ALIAS_GROWTH, MAX_NESTING } from './limits.ts';
import type { JsonValue } from './values.ts';

/** An unquoted value gets a type only if it prints back as written, so 1.10, 007, no, 12:30 and dates stay text. */
export function typedScalar(text: string | null): JsonValue {
  if (text === null || /^(?:~|null|Null|NULL)$/.test(text)) return null;
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

function scalar(name: string, isOfType: (value: JsonValue) => boolean): Type {
  const resolve = (text: string | null): boolean => isOfType(typedScalar(text));
  return new Type(`tag:yaml.org,2002:${name}`, { kind: 'scalar', resolve, construct: typedScalar });
}

const AS_WRITTEN = FAILSAFE_SCHEMA.extend({
  implicit: [
    scalar('null', (value) => value === null),
    scalar('bool', (value) => typeof value === 'boolean'),
    scalar('float', (value) => typeof value === 'number'),
  ],
  explicit: (['scalar', 'sequence', 'mapping'] as const).map((kind) => new Type('', { kind, multi: true })),
});

const LINK_OR_PLACEHOLDER = /^(?:\[\[[^[\]\n]*\]\]|\{\{[^\n]*\}\})$/;

// js-yaml refuses control characters that Obsidian accepts, so they cross the parser as private-use ones.
const CONTROL = /(?![\t\n])\p{Cc}/gu;
const STAND_IN = /[\u{10ff00}-\u{10ff9f}]/gu;
const STAND_IN_BASE = 0x10ff00;

/** Parses YAML into plain JSON values. Throws on bad syntax, repeated keys and input past the limits. */
export function parseYaml(source: string): JsonValue {
  const masked = source.replace(CONTROL, (char) => String.fromCodePoint(STAND_IN_BASE + char.charCodeAt(0)));
  const options: LoadOptions & { maxDepth: number } = { schema: AS_WRITTEN, maxDepth: MAX_NESTING };
  if (/(?<!["'])(?:\[\[|\{\{)/.test(source)) options.listener = keepLinksAsText(masked);
  const unmask = (text: string): string =>
    masked === source
      ? text
      : text.replace(STAND_IN, (char) => String.fromCharCode((char.codePointAt(0) ?? 0) - STAND_IN_BASE));

  let size = 0;
  const expand = (value: unknown, depth: number): JsonValue => {
    size += typeof value === 'string' ? value.length + 1 : 1;
    if (size > 2 * source.length + MAX_ALIAS_GROWTH)
      throw new Error('its aliases expand past the limit of 100,000 characters');
    if (depth > MAX_NESTING) throw new Error(`nesting exceeded the limit of ${MAX_NESTING} levels`);
    if (typeof value === 'string') return unmask(value);
    if (typeof value === 'number' || typeof value === 'boolean') return value;
    if (Array.isArray(value)) return value.map((item) => expand(item, depth + 1));
    if (!value) return null;
    const entries = Object.entries(value);
    for (const [key] of entries) size += key.length;
    return Object.fromEntries(entries.map(([key, item]) => [unmask(key), expand(item, depth + 1)]));
  };
  return expand(load(masked, options), 0);
}

/** To YAML, unquoted `[[Note]]` and `{{date}}` are nested collections; people mean the text. */
function keepLinksAsText(source: string): LoadOptions['listener'] {
  const starts: number[] = [];
  return (event, state) => {
    if (event === 'open') {
      starts.push(state.position);
      return;
    }
    const written = source.slice(starts.pop(), state.position).trim();
    if (typeof state.result === 'object' && LINK_OR_PLACEHOLDER.test(written)) state.result = written;
  };
}
