import { FlintError } from '@flint/files/error';
import { brokenFrontmatter, editNote } from '@flint/notes/edit/edit-note';
import { mapText } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import type { Frontmatter, JsonValue } from '@flint/notes/values';
import { plainText } from './formats.ts';
import type { Renderer } from './render.ts';

/** Marks where a value goes. YAML reads it as plain text wherever it stands, and no real template contains it. */
const STAND_IN = /x\u{10fe01}(\d+)x/gu;

/**
 * The text of a note made from a template note. Values go in only after its frontmatter has been read, so none can
 * break that or add to it. `fillObsidian` fills in a placeholder that is Obsidian's, and gives any other back.
 */
export async function renderTemplateNote(
  renderer: Renderer,
  { path, text }: { path: string; text: string },
  fillObsidian: (placeholder: string) => string,
): Promise<string> {
  const values: JsonValue[] = [];
  const standIn = (value: JsonValue): string => `x\u{10fe01}${values.push(value) - 1}x`;
  const fill = (marked: string): string =>
    marked.replace(STAND_IN, (_, index: string) => plainText(values[Number(index)] ?? null));
  const typed = (value: JsonValue): JsonValue => {
    const index = typeof value === 'string' ? /^x\u{10fe01}(\d+)x$/u.exec(value)?.[1] : undefined;
    return index === undefined ? mapText(value, fill) : (values[Number(index)] ?? null);
  };

  const liquid = text.replace(/\{\{[^{}]*\}\}/g, (placeholder) => {
    const filled = fillObsidian(placeholder);
    return filled === placeholder ? placeholder : standIn(filled);
  });
  const marked = await renderer.text(liquid, { write: standIn }).catch((error: unknown) => {
    throw error instanceof FlintError ? new FlintError(`In the template ${path}: ${error.message}`, error.fix) : error;
  });
  const { frontmatter, body, error } = parseNote(marked);
  if (error) {
    throw brokenFrontmatter(path, { ...error, fix: fill(error.fix) }, 'A template must have sound frontmatter.');
  }
  const filled: Frontmatter = Object.fromEntries(
    Object.entries(frontmatter).map(([key, value]) => [fill(key), typed(value)]),
  );
  return editNote(marked, { frontmatter: filled, body: fill(body) }, path);
}
