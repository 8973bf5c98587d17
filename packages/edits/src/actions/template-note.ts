import { linkTarget, PATH } from '@flint/hooks/templates/formats';
import type { Renderer } from '@flint/hooks/templates/render';
import { renderTemplateNote } from '@flint/hooks/templates/template-note';
import { editNote } from '@flint/notes/edit/edit-note';
import { withProperty } from '@flint/notes/edit/properties';
import { fillTemplate } from '@flint/notes/edit/template';
import { parseNote } from '@flint/notes/frontmatter';
import type { Places } from '../places.ts';
import { readTemplate } from '../plan/templates.ts';

/** A template note's text for a note with this title. A fixed `id` is the template's own, and is left out. */
export async function templateText(
  { places, render, now }: { places: Places; render: Renderer; now: Date },
  name: string,
  title: string,
): Promise<string> {
  const written = await render.text(name, PATH);
  const file = await readTemplate(places, { path: linkTarget(written) ?? written });
  // The note that it goes into decides the line ends.
  const template = { path: file.path, text: file.text.replace(/\r\n?/g, '\n') };
  const values = { title, now, ...places.obsidian.templates() };
  const text = await renderTemplateNote(render.with({ title }), template, (placeholder) =>
    fillTemplate(placeholder, values, template.path),
  );
  if (/^id:.*\{[{%]/im.test(template.text)) return text;
  return editNote(text, { frontmatter: withProperty(parseNote(text).frontmatter, 'id', undefined) }, template.path);
}
