import { FlintError } from '@flint/files/error';
import { nearestOrAll } from '@flint/files/nearest-word';
import type * as z from 'zod/mini';
import type { Place } from './places.ts';

/** Collects what is wrong with a configuration, so that it can all be told at once. */
export class Mistakes {
  private readonly found: { line: number; text: string }[] = [];

  add(place: Place, key: string | undefined, message: string): void {
    const line = place.lineOf(key);
    this.found.push({ line, text: `${line > 0 ? `line ${line}, ` : ''}${place.label}: ${message}`.trimEnd() });
  }

  /**
   * Returns the table if it fits the schema, and otherwise notes its mistakes. `prefix` names a table inside the one at
   * `place`. `advise` may say where an unknown key belongs.
   */
  check<Schema extends z.ZodMiniObject>(
    schema: Schema,
    table: unknown,
    place: Place,
    prefix = '',
    advise?: (key: string) => string | undefined,
  ): z.infer<Schema> | undefined {
    const result = schema.safeParse(table, { reportInput: true });
    for (const issue of result.error?.issues ?? []) {
      const key = String(issue.path[0]);
      if (issue.code === 'unrecognized_keys') {
        for (const unknown of issue.keys) {
          this.add(
            place,
            unknown,
            `unknown key "${prefix}${unknown}". ${advise?.(unknown) ?? nearestOrAll(unknown, Object.keys(schema.shape))}`,
          );
        }
      } else if (issue.path.length === 0) this.add(place, undefined, 'this must be a table of keys.');
      else if (issue.input === undefined) this.add(place, undefined, `"${key}" is missing.`);
      else
        this.add(place, key, `"${prefix}${issue.path.join('.')}" must be ${issue.message}, not ${shown(issue.input)}.`);
    }
    return result.data;
  }

  throwIfAny(file: string): void {
    const count = this.found.length;
    if (count === 0) return;
    const lines = this.found.toSorted((a, b) => a.line - b.line).map(({ text }) => `\n  ${text}`);
    throw new FlintError(
      `${file} has ${count === 1 ? 'a mistake' : `${count} mistakes`}:${lines.join('')}`,
      `Correct ${count === 1 ? 'it' : 'them'} and save the file.`,
    );
  }
}

function shown(value: unknown): string {
  return typeof value === 'number' ? String(value) : JSON.stringify(value).slice(0, 80);
}
