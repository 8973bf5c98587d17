import { randomUUID } from 'node:crypto';
import { hashOf } from '@flint/files/hash';
import { decodeText, encodeText } from '@flint/files/text';
import { editNote } from '@flint/notes/edit/edit-note';
import { parseNote } from '@flint/notes/frontmatter';
import type { JsonValue } from '@flint/notes/values';
import { fillTemplate, today } from '@flint/workspace/template';
import type { InstalledFile } from '../lock-file.ts';
import type { Template } from '../package.ts';

/** Fills a template with the ids of the last time, and with its dates too unless the template has changed since. */
export function render(
  { content: { bytes }, dest }: Template,
  modVariables: Record<string, string> | undefined,
  last: InstalledFile | undefined,
): { bytes: Buffer } & Pick<InstalledFile, 'template' | 'filled'> {
  const template = hashOf(bytes);
  const dates = last?.template === template ? last.filled : undefined;
  const filled: InstalledFile['filled'] = {};
  const uuid = (): string => {
    const value = last?.filled?.uuid?.[filled.uuid?.length ?? 0] ?? randomUUID();
    filled.uuid = [...(filled.uuid ?? []), value];
    return value;
  };
  const date = (): string => (filled.date ??= dates?.date ?? today());
  const now = (): string => (filled.now ??= dates?.now ?? new Date().toISOString());
  const rendered = fillTemplate(bytes, dest, { uuid, date, ...(modVariables && { ...modVariables, now }) });
  return { bytes: rendered, template, filled: Object.keys(filled).length > 0 ? filled : undefined };
}

/** The new text of a note with the `id` of the one that it replaces, by which other tools know it. */
export function withIdOf(old: Buffer, fresh: Buffer, dest: string): Buffer {
  if (!/\.md$/i.test(dest)) return fresh;
  const id = idIn(decodeText(old).text);
  const decoded = decodeText(fresh);
  const { frontmatter, error } = parseNote(decoded.text);
  if (id === undefined || id === null || id === frontmatter.id || error) return fresh;
  return encodeText({ ...decoded, text: editNote(decoded.text, { frontmatter: { ...frontmatter, id } }, dest) });
}

/** A slip in another property must not cost a note its id. */
function idIn(text: string): JsonValue | undefined {
  const { frontmatter, error, parts } = parseNote(text);
  if (!error) return frontmatter.id;
  const line = /^id:.*/m.exec(text.slice(0, parts.bodyStart || undefined))?.[0];
  return line && parseNote(`---\n${line}\n---\n`).frontmatter.id;
}
