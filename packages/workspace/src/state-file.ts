import { AsyncLocalStorage } from 'node:async_hooks';
import { writeAtomic } from '@flint/files/atomic-write';
import { attempt } from '@flint/files/attempt';
import { FlintError, messageOf } from '@flint/files/error';
import { renameWhenFree } from '@flint/files/held';
import { withLock } from '@flint/files/lock';
import { printable } from '@flint/files/printable';
import { readText } from '@flint/files/read-text';
import * as z from 'zod/mini';

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export class NewerFormatError extends FlintError {
  constructor(file: string) {
    super(`${file} was written by a newer version of Flint, so it is left as it is.`, 'Update Flint.');
  }
}

/** A JSON file that is committed, and so is never set aside: a damaged one is an error, with `fix`. */
export function readJson(file: string, fix: string, isNewer: (version: number) => boolean): unknown {
  const text = readText(file)?.text;
  if (text === undefined) return undefined;
  let data: { version?: unknown } | null;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new FlintError(`${file} is not valid JSON: ${messageOf(error)}`, fix);
  }
  if (isNewer(Number.parseInt(String(data?.version), 10))) throw new NewerFormatError(file);
  return data;
}

const VERSION = 1;

/** Any code may be the first to meet a damaged state file. The warning goes to this listener, or without one to stderr. */
export const damageListener: AsyncLocalStorage<(text: string) => void> = new AsyncLocalStorage();

/** A versioned JSON file of this machine's state. A damaged one is set aside; a newer one is refused untouched. */
export class StateFile<Data extends object> {
  constructor(
    private readonly file: string,
    /** Reads `{}` as the empty state. */
    private readonly schema: z.ZodMiniType<Data>,
    /** Tells the user how to get back what a damaged file held. */
    private readonly recovery: string,
  ) {}

  async read(): Promise<Data> {
    return this.load() ?? this.update((data) => data);
  }

  /** `change` edits the data in place, under the lock. */
  update<Result>(change: (data: Data) => Result | Promise<Result>): Promise<Result> {
    return withLock(this.file, async () => {
      const data = this.load() ?? this.setAside();
      const before = JSON.stringify(data);
      const result = await change(data);
      if (JSON.stringify(data) !== before) writeAtomic(this.file, jsonText({ version: VERSION, ...data }));
      return result;
    });
  }

  private load(): Data | undefined {
    const text = readText(this.file)?.text ?? '{}';
    const data = attempt(() => JSON.parse(text));
    if (Number(data?.version) > VERSION) throw new NewerFormatError(this.file);
    return z.safeParse(this.schema, data).data;
  }

  private setAside(): Data {
    const aside = `${this.file}.damaged-${Date.now()}`;
    renameWhenFree(this.file, aside);
    const text = `${this.file} was damaged. It is now ${aside}. ${this.recovery}`;
    const warn = damageListener.getStore();
    if (warn) warn(text);
    else process.stderr.write(`Warning: ${printable(text)}\n`);
    return z.parse(this.schema, {});
  }
}
