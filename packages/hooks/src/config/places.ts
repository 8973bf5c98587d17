import { FlintError } from '@flint/files/error';
import { nearestOrAll } from '@flint/files/nearest-word';
import { keyText } from '@flint/files/toml-layout';
import { outlineOfToml, type TomlEntry } from '@flint/files/toml-outline';
import type * as z from 'zod/mini';

/** A table of the configuration. The mistakes of all tables go into one list, so that they can be told at once. */
export class Place {
  private constructor(
    /** What a message calls the table. */
    private readonly label: string,
    readonly entry: TomlEntry,
    private readonly mistakes: { line: number; text: string }[],
  ) {}

  /** The top level of a text that is valid TOML. */
  static topOf(text: string): Place {
    return new Place('the top level', outlineOfToml(text), []);
  }

  /** What stands under a key. A key that is not written has the line of this table. */
  at(key: string, label: string = this.label): Place {
    return new Place(
      label,
      this.entry.keys.get(key) ?? { line: this.entry.line, keys: new Map(), items: [] },
      this.mistakes,
    );
  }

  /** One table of this list. A lone table counts as a list of one. */
  item(index: number, name?: string): Place {
    return new Place(
      name ? `${this.label}, ${name}` : this.label,
      this.entry.items[index] ?? this.entry,
      this.mistakes,
    );
  }

  /** Asked of the top level: one of the tables `[[hooks.<on>]]`. */
  hook(on: string, index = 0): Place {
    return this.at('hooks')
      .at(on, `[[hooks.${keyText(on)}]]`)
      .item(index);
  }

  /** Notes a mistake on the line of `key`, which may also be a key of this table's matcher. */
  report(key: string | undefined, message: string): void {
    const { keys } = this.entry;
    const { line } = (key !== undefined && (keys.get(key) ?? keys.get('matcher')?.keys.get(key))) || this.entry;
    this.mistakes.push({ line, text: `${line > 0 ? `line ${line}, ` : ''}${this.label}: ${message}`.trimEnd() });
  }

  /**
   * Returns the table if it fits the schema, and otherwise reports its mistakes. Messages put `prefix` before each key.
   * `advise` may say where an unknown key belongs.
   */
  check<Schema extends z.ZodMiniObject>(
    schema: Schema,
    table: unknown,
    prefix = '',
    advise?: (key: string) => string | undefined,
  ): z.infer<Schema> | undefined {
    const result = schema.safeParse(table, { reportInput: true });
    for (const issue of result.error?.issues ?? []) {
      const key = String(issue.path[0]);
      if (issue.code === 'unrecognized_keys') {
        for (const unknown of issue.keys) {
          const advice = advise?.(unknown) ?? nearestOrAll(unknown, Object.keys(schema.shape));
          this.report(unknown, `unknown key "${prefix}${unknown}". ${advice}`);
        }
      } else if (issue.path.length === 0) this.report(undefined, 'this must be a table of keys.');
      else if (issue.input === undefined) this.report(undefined, `"${key}" is missing.`);
      else this.report(key, `"${prefix}${issue.path.join('.')}" must be ${issue.message}, not ${shown(issue.input)}.`);
    }
    return result.data;
  }

  throwMistakes(file: string): void {
    const count = this.mistakes.length;
    if (count === 0) return;
    const lines = this.mistakes.toSorted((a, b) => a.line - b.line).map(({ text }) => `\n  ${text}`);
    throw new FlintError(
      `${file} has ${count === 1 ? 'a mistake' : `${count} mistakes`}:${lines.join('')}`,
      `Correct ${count === 1 ? 'it' : 'them'} and save the file.`,
    );
  }
}

function shown(value: unknown): string {
  return typeof value === 'number' ? String(value) : JSON.stringify(value).slice(0, 80);
}
