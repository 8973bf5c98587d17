import { isDeepStrictEqual } from 'node:util';
import { writeAtomic } from './atomic-write.ts';
import { encodeEdit } from './encode-edit.ts';
import { FlintError } from './error.ts';
import { withLock } from './lock.ts';
import { readText } from './read-text.ts';
import { withLostComments, withNewEntries } from './toml-layout.ts';
import { parseToml, type TomlTable } from './toml-parse.ts';
import { namingEncoding } from './toml-read.ts';

export interface TomlEditOptions {
  /**
   * Text to add at the end of the file before `change` is applied, given the data as it is now. It is the way to
   * choose the layout of a new table, which the patcher would write inline.
   */
  append?: (data: TomlTable) => string | undefined;
  /** The caller's own edit of the text. It is preferred to the patcher's, if it parses to what `change` gives. */
  rewrite?: (text: string) => string;
  /** Throws if the edited data must not be saved. */
  check?: (data: TomlTable) => void;
}

/**
 * Changes a user's TOML file under a lock, keeping its comments, order, encoding and line ends.
 * `change` edits the data in place. It runs twice, the second time to verify the result, so it must do nothing else.
 */
export function editToml(
  file: string,
  change: (data: TomlTable) => void,
  options: TomlEditOptions = {},
): Promise<void> {
  return withLock(file, async () => {
    const original = readText(file) ?? { text: '', encoding: 'utf-8', bom: false };
    const isCarriageReturnOnly = original.text.includes('\r') && !original.text.includes('\n');
    const current = isCarriageReturnOnly ? original.text.replaceAll('\r', '\n') : original.text;
    const data = namingEncoding(file, () => parseToml(current, file));
    const source = withAddition(current, options.append?.(data));

    const expected = parseToml(source, file);
    change(expected);
    options.check?.(expected);
    const edited = isDeepStrictEqual(expected, parseToml(source, file))
      ? source
      : await patched(source, change, expected, file, options.rewrite);
    if (edited === current) return;
    writeAtomic(file, encodeEdit(original, isCarriageReturnOnly ? edited.replaceAll('\n', '\r') : edited));
  });
}

function withAddition(text: string, addition: string | undefined): string {
  if (!addition) return text;
  const gap = text === '' ? '' : text.endsWith('\n') ? '\n' : '\n\n';
  return text + `${gap}${addition}`.replaceAll('\n', text.includes('\r\n') ? '\r\n' : '\n');
}

async function patched(
  source: string,
  change: (data: TomlTable) => void,
  expected: TomlTable,
  file: string,
  rewrite: TomlEditOptions['rewrite'],
): Promise<string> {
  // The patcher is large, and most commands that load this module only read.
  const { parse, patch, TomlFormat } = await import('@decimalturn/toml-patch');
  const byPatcher = (): string => {
    const data: TomlTable = parse(source);
    change(data);
    const format = TomlFormat.autoDetectFormat(source);
    // The patcher would also put a trailing comma in inline tables, which TOML 1.0 forbids.
    format.trailingComma = false;
    return patch(source, data, format);
  };
  const bestFirst = [
    ...(rewrite ? [() => rewrite(source)] : []),
    () => withNewEntries(source, parseToml(source, file), expected),
    () => withLostComments(source, byPatcher()),
    byPatcher,
  ];
  let cause: unknown;
  for (const attempt of bestFirst) {
    try {
      const edited = attempt();
      if (isDeepStrictEqual(parseToml(edited, file), expected)) return edited;
    } catch (error) {
      cause = error;
    }
  }
  throw new FlintError(
    `${file} could not be edited without disturbing the rest of it, so it is unchanged.`,
    'Make this change in an editor.',
    { cause },
  );
}
