import { mapText, textOf } from '@flint/notes/fields';
import type { JsonValue } from '@flint/notes/values';
import type * as Library from 'liquidjs';
import { dateText, readMoment, shifted } from './dates.ts';
import { unlinked } from './formats.ts';

const FILE_TAGS = ['include', 'render', 'layout', 'block'];
const DATE_FILTERS = ['date', 'date_to_xmlschema', 'date_to_rfc822', 'date_to_string', 'date_to_long_string'];
const LONGEST_TEMPLATE = 1_000_000;
/** Characters and list items that one rendering may make on its way. */
const MOST_MEMORY = 10_000_000;

let loaded: { library: typeof Library; liquid: Library.Liquid } | undefined;

/** Liquid without files, and with our filters. It is loaded at the first template, which many Flints never have. */
export function engine(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const library: typeof Library = require('liquidjs');
  const liquid = new library.Liquid({
    templates: {},
    strictFilters: true,
    ownPropertyOnly: true,
    parseLimit: LONGEST_TEMPLATE,
    memoryLimit: MOST_MEMORY,
  });
  for (const tag of FILE_TAGS) delete liquid.tags[tag];

  const momentOf = (value: JsonValue, context: Library.Context) =>
    readMoment(textOf(value === 'now' || value === 'today' ? (context.getSync([value]) as string) : value));
  const isAbsent = (value: unknown): boolean => (library.toValue(value) ?? '') === '';
  for (const name of DATE_FILTERS) {
    const own = liquid.filters[name] as (...args: unknown[]) => unknown;
    liquid.registerFilter(name, function (value, ...args) {
      if (isAbsent(value)) return null;
      return own.call(this, typeof value === 'number' ? value : momentOf(value, this.context).at, ...args);
    });
  }
  liquid.registerFilter('shift', function (value, ...by) {
    if (isAbsent(value)) return null;
    const moment = shifted(momentOf(value, this.context), by.join(' '));
    const isDailyLink = !moment.hasTime && textOf(value).trimStart().startsWith('[[');
    return isDailyLink ? `[[${dateText(moment)}]]` : dateText(moment);
  });
  liquid.registerFilter('unlink', (value) => mapText(value ?? null, unlinked));
  loaded = { library, liquid };
  return loaded;
}
