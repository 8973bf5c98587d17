import { isDeepStrictEqual } from 'node:util';
import { parseNote } from './frontmatter.ts';

/**
 * The note with one property, whose key is a plain word, set to a text. Only that property's lines change.
 * Undefined when the frontmatter is broken, or so laid out that more would have to change.
 */
export function withTextProperty(text: string, key: string, value: string): string | undefined {
  const { parts, frontmatter, error } = parseNote(text);
  if (error) return undefined;
  const eol = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const withLine = (line: string): string => {
    if (parts.kind !== 'closed') return `---${eol}${line}---${eol}${text}`;
    const yaml = text.slice(parts.yamlStart, parts.yamlEnd);
    const property = new RegExp(`^["']?${key}["']?[ \\t]*:.*${eol}(?:[ \\t].*${eol})*`, 'm');
    const edited = property.test(yaml) ? yaml.replace(property, () => line) : yaml + line;
    return text.slice(0, parts.yamlStart) + edited + text.slice(parts.yamlEnd);
  };
  return [value, JSON.stringify(value)]
    .map((written) => withLine(`${key}: ${written}${eol}`))
    .find((edited) => isDeepStrictEqual(parseNote(edited).frontmatter, { ...frontmatter, [key]: value }));
}
