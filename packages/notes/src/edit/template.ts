import moment from 'moment';
import { mapText, sameValue } from '../fields.ts';
import { parseNote } from '../frontmatter.ts';
import type { Frontmatter } from '../values.ts';
import { brokenFrontmatter, editNote } from './edit-note.ts';
import { typedValue } from './properties.ts';

const PLACEHOLDER = /\{\{\s*(?:title|(date|time)\s*(?::([^\r\n]*?))?)\s*\}\}/gi;
/** A placeholder that YAML reads as plain text wherever it stands, and that no real template contains. */
const STAND_IN = /x\u{10fe00}(\d+)x/gu;

export interface TemplateValues {
  title: string;
  now: Date;
  /** In Moment's notation, as in Obsidian's settings. */
  dateFormat?: string;
  timeFormat?: string;
}

/** Fills in Obsidian's {{title}}, {{date}}, {{time}} and {{date:FORMAT}}. `path` is the template's, for messages. */
export function fillTemplate(template: string, values: TemplateValues, path: string): string {
  const { title, now, dateFormat, timeFormat } = values;
  const fillings: string[] = [];
  const marked = template.replace(PLACEHOLDER, (_, kind?: string, format?: string) => {
    const usual = kind?.toLowerCase() === 'date' ? dateFormat || 'YYYY-MM-DD' : timeFormat || 'HH:mm';
    fillings.push(kind === undefined ? title : moment(now).format(format?.trim() || usual));
    return `x\u{10fe00}${fillings.length - 1}x`;
  });
  const fill = (text: string): string => text.replace(STAND_IN, (_, index: string) => fillings[Number(index)] ?? '');

  const { frontmatter, error } = parseNote(marked);
  if (error)
    throw brokenFrontmatter(path, { ...error, fix: fill(error.fix) }, 'A template must have sound frontmatter.');
  const wanted = mapText(frontmatter, fill) as Frontmatter;
  const asObsidian = parseNote(fill(marked));
  const staysText = !fillings.includes(title) || typeof typedValue(title) === 'string';
  if (staysText && !asObsidian.error && sameValue(asObsidian.frontmatter, wanted)) return fill(marked);
  // Some value needs quotes that the template does not give it.
  return fill(editNote(marked, { frontmatter: wanted }, path));
}
