import { isAbsolute } from 'node:path';
import { FlintError } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { encodingNotice } from '@flint/files/text';
import * as z from 'zod/mini';
import { toDotPath } from 'zod/v4/core';

const KINDS: Record<string, string> = {
  string: 'text',
  array: 'a list',
  object: 'a table of keys and values',
  record: 'a table of keys and values',
  boolean: 'true or false',
  number: 'a number',
};

/** Text that says something; the spaces around it are dropped. */
export const someText: z.ZodMiniType<string> = z.string().check(z.trim(), z.minLength(1, 'should not be empty'));

/** A list that may be left out, or be written as its only item. */
export function listOf<Item>(item: z.ZodMiniType<Item>): z.ZodMiniType<Item[]> {
  const asList = z.transform((value) => (Array.isArray(value) ? value : value == null ? [] : [value]));
  return z.prefault(z.pipe(asList, z.array(item)), []);
}

/** A table that may also be written as just the text of its `key`. */
export function tableOrText<Data>(key: string, schema: z.ZodMiniType<Data>): z.ZodMiniType<Data> {
  return z.pipe(
    z.transform((value) => (typeof value === 'string' ? { [key]: value } : value)),
    schema,
  );
}

/** A table that may hold keys we do not know, except a known one in the wrong case, which would go unread. */
export function table<Shape extends z.core.$ZodShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$loose> {
  return z.looseObject(shape).check((context) => {
    for (const key of Object.keys(context.value)) {
      const meant = Object.keys(shape).find((known) => known !== key && known.toLowerCase() === key.toLowerCase());
      if (meant) context.issues.push({ code: 'custom', input: key, path: [key], message: `is spelled "${meant}"` });
    }
  });
}

/** Checks data from `file`, and reports all that is wrong with it at once. */
export function validate<Data>(schema: z.ZodMiniType<Data>, data: unknown, file: string): Data {
  const result = z.safeParse(schema, data, { error: describe });
  if (result.success) return result.data;
  const guessed = isAbsolute(file) ? encodingWarnings(file, 'The file') : [];
  throw new FlintError(
    [`${file}: ${mistakesIn(result.error, 'the file')}.`, ...guessed].join('\n'),
    'Correct that in the file, then try again.',
  );
}

/** The same for what a caller gave an operation. */
export function validateInput<Data>(schema: z.ZodMiniType<Data>, input: unknown, operation: string): Data {
  const result = z.safeParse(schema, input, { error: describe });
  if (result.success) return result.data;
  const message = `${operation}: ${mistakesIn(result.error, 'the input')}.`;
  const keys = schema instanceof z.ZodMiniObject ? Object.keys(schema.shape) : [];
  const fix = `Correct that, then try again.${keys.length > 0 ? ` The input's keys are ${keys.join(', ')}.` : ''}`;
  throw new FlintError(message, fix, { code: 'invalid_input' });
}

function mistakesIn({ issues }: z.core.$ZodError, whole: string): string {
  return issues.map(({ path, message }) => `${toDotPath(path) || whole} ${message}`).join('\n  and ');
}

/** A file that is not Unicode does not say which code page it is in, so our guess may garble its names. */
export function encodingWarnings(path: string, label = path): string[] {
  const decoded = readText(path);
  const notice = decoded && encodingNotice(decoded, label);
  return notice ? [notice] : [];
}

function describe(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined) return 'is missing';
  if (issue.code === 'unrecognized_keys') return `has no key ${issue.keys.map((key) => `"${key}"`).join(' or ')}`;
  const found = `but is ${JSON.stringify(issue.input, (_, value) => (typeof value === 'bigint' ? `${value}` : value)).slice(0, 80)}`;
  if (issue.code === 'invalid_type') return `should be ${KINDS[issue.expected] ?? issue.expected}, ${found}`;
  if (issue.code === 'invalid_value') return `should be one of ${issue.values.join(', ')}, ${found}`;
  return `should have another form, ${found}`;
}
