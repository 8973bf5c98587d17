import { DURATION, parseDuration, parseOffset } from '@flint/files/duration';
import * as z from 'zod/mini';
import { MATCHER_KEYS } from '../match/all-keys.ts';
import type { MatcherKey } from '../match/key.ts';

export const CENTURY_SECONDS: number = 100 * 365 * 86_400;

// Each `error` completes the sentence "<key> must be …".
export const text = (error = 'text in quotes') => z.string({ error }).check(z.regex(/\S/, { error }));
const flag = () => z.boolean({ error: 'true or false' });
const oneOrMore = <T extends z.ZodMiniType>(item: T, error: string) =>
  z.union([item, z.array(item).check(z.minLength(1, { error }))], { error });
export const key = <T extends z.ZodMiniType>(schema: T, description: string) =>
  z.optional(schema).check(z.describe(description));

const toSeconds = z.transform((given: number | string) =>
  typeof given === 'number' ? given : (parseOffset(given) ?? 0),
);

/** A number, or a duration such as "5m"; either comes out as seconds. */
export function seconds(zero: 'allowed' | 'refused') {
  const error = `a number of seconds${zero === 'allowed' ? ', 0 or more' : ' above 0'}, or a duration such as "90s", "5m", "2h", "3d" or "1w"`;
  const number = z.number({ error }).check(zero === 'allowed' ? z.gte(0, { error }) : z.gt(0, { error }));
  const duration = z.string().check(
    z.regex(DURATION, { error, abort: true }),
    z.refine((written) => number.safeParse(parseDuration(written)).success, { error }),
  );
  return z.pipe(z.union([number, duration], { error }), toSeconds);
}

/** A number of seconds or a duration that may be negative. */
function offset() {
  const error = 'a number of seconds, or a duration such as "-15m", "-1d" or "2h", within 100 years';
  const number = z.number({ error }).check(z.gte(-CENTURY_SECONDS, { error }), z.lte(CENTURY_SECONDS, { error }));
  const duration = z.string().check(z.refine((written) => number.safeParse(parseOffset(written)).success, { error }));
  return z.pipe(z.union([number, duration], { error }), toSeconds);
}

function timeOfDay() {
  const error = 'a time of day in quotes, such as "09:00" or "17:30"';
  return z.string({ error }).check(z.regex(/^(?:[01]?\d|2[0-3]):[0-5]\d$/, { error }));
}

function whole(least: number, most: number) {
  const error = `a whole number from ${least} to ${most}`;
  return z.int({ error }).check(z.gte(least, { error }), z.lte(most, { error }));
}

const GLOBS = 'a glob in quotes, or a list of them';
const globs = () => oneOrMore(text(GLOBS), GLOBS);
const values = () => oneOrMore(z.union([z.string(), z.number(), z.boolean()]), 'a value, or a list of values');

const bound = (description: string) =>
  key(
    z.union([z.number(), z.string()], { error: 'a number or a date' }),
    `${description} this number or date, such as "2026-03-04", "today+3d" or "now-2h".`,
  );
const CONDITIONS = {
  not: key(values(), 'None of these.'),
  like: key(globs(), 'Fits a glob, in which * takes slashes too.'),
  exists: key(flag(), 'Is present; false for absent.'),
  lt: bound('Less than'),
  lte: bound('At most'),
  gt: bound('More than'),
  gte: bound('At least'),
};

/** The table of conditions that a key of a matcher takes in place of a value. */
export function conditionSchema({ takes, conditions = [] }: MatcherKey): z.ZodMiniObject {
  const all = takes === 'globs' ? { ...CONDITIONS, not: key(globs(), 'Fits none of these globs.') } : CONDITIONS;
  return z.strictObject(Object.fromEntries(conditions.map((name) => [name, all[name]])));
}

function valueSchema(declared: MatcherKey): z.ZodMiniType {
  const { takes, conditions } = declared;
  if (takes === 'flag') return flag();
  if (takes === 'text') return text();
  const plain = takes === 'globs' ? globs() : values();
  const error = takes === 'globs' ? GLOBS : 'a value, a list of values, or a table of conditions';
  const value = conditions ? z.union([plain, conditionSchema(declared)], { error }) : plain;
  return takes === 'properties'
    ? z.record(z.string(), value, { error: 'a table such as { priority = "high" }' })
    : value;
}

export const matcherSchema = z.strictObject(
  Object.fromEntries(
    Object.entries(MATCHER_KEYS).map(([name, declared]) => [name, key(valueSchema(declared), declared.description)]),
  ),
);

const anyHook = {
  command: text().check(z.describe('A script file or a shell command. It runs in the root of the Flint.')),
  matcher: key(
    z.union([globs(), matcherSchema], { error: 'a glob, a list of globs, or a table' }),
    'Which events count.',
  ),
  timeout: key(seconds('refused'), 'Seconds until the hook and its children are killed.'),
  name: key(text(), 'Identifies the hook in commands and across edits.'),
  description: key(z.string({ error: 'text in quotes' }), 'For people.'),
  enabled: key(flag(), 'False switches the hook off.'),
  hosts: key(oneOrMore(text(), 'a list of host names'), 'The host names on which it runs.'),
};

const ACTIONS = 'a list of actions, such as [{ set = { completed = "{{ today }}" } }]';

export const eventHookSchema = z.strictObject({
  ...anyHook,
  command: z.optional(anyHook.command),
  actions: key(
    z.array(z.unknown(), { error: ACTIONS }).check(z.minLength(1, { error: ACTIONS })),
    'What to do, in order, in place of a command.',
  ),
  concurrency: key(whole(1, 256), 'Runs at once. Runs for one note keep their order.'),
  debounce: key(seconds('allowed'), 'Seconds of quiet, per note, before one run with the latest event.'),
  batch: key(flag(), 'One run takes all waiting events.'),
  body: key(flag(), "Puts the note's body on the hook's stdin."),
  retries: key(whole(0, 1000), 'Further attempts after an error or timeout.'),
  catch_up: key(flag(), 'False skips changes made, and times that came, while the runtime was stopped.'),
  for: key(seconds('allowed'), 'Run only once the change has stood this long.'),
  cron: key(text('a cron line in quotes, such as "0 9 * * 1-5"'), 'For Schedule: when, such as "0 9 * * 1-5".'),
  timezone: key(text(), 'For Schedule: a name such as "Europe/Berlin". Without it, local time.'),
  offset: key(offset(), 'For DateReached: how long after the date, or before it, as in "-15m".'),
  at: key(timeOfDay(), 'For DateReached: the time of day of a date that has none. The default is "09:00".'),
});

export type HookKeys = z.infer<typeof eventHookSchema>;

export const operationHookSchema = z.strictObject({
  ...anyHook,
  async: key(flag(), 'Lets the command return before this post hook has ended.'),
});

export const runtimeSchema = z.strictObject({
  watch: key(oneOrMore(text(), 'a list of folders'), 'The folders that hold notes; "." is the whole Flint.'),
  ignore: key(
    z.union([text(GLOBS), z.array(text(GLOBS))], { error: GLOBS }),
    'Globs of notes and folders to leave out.',
  ),
  body_tags: key(flag(), 'True counts the #tags in the body of a note, as well as those in its frontmatter.'),
  settle: key(seconds('allowed'), 'Seconds that a note must be quiet before it is read.'),
  notify: key(flag(), 'False turns off the desktop notices of failed hooks, loops and mistakes in this file.'),
  poll: key(seconds('refused'), 'Look for changes every so many seconds, for drives that announce none.'),
});
