import { durationOf, type HookInfo, matcherText, type Problem } from '@flint/api/hooks';

export function clock(time: string): string {
  return new Date(time).toTimeString().slice(0, 8);
}

export function day(time: string): string {
  const date = new Date(time);
  if (date.toDateString() === new Date().toDateString()) return 'Today';
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  return date.toLocaleDateString(undefined, { weekday: 'short', month: 'short', day: 'numeric', year });
}

export function moment(time: string): string {
  return `${day(time)}, ${clock(time)}`;
}

export function duration(ms: number | null): string {
  if (ms === null) return '–';
  if (ms < 1000) return `${ms} ms`;
  return ms < 120_000 ? `${(ms / 1000).toFixed(1)} s` : `${Math.round(ms / 60_000)} min`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString()} ${count === 1 ? noun : `${noun}s`}`;
}

export function titleAndFolder(path: string): [title: string, folder: string] {
  const parts = path.split('/');
  return [parts.pop()?.replace(/\.md$/i, '') ?? '', parts.join('/')];
}

/** Frontmatter may hold a megabyte in one value. */
export function valueText(value: unknown, longest = 2000): string {
  const one = (item: unknown): string => (typeof item === 'object' ? JSON.stringify(item) : String(item));
  const text = Array.isArray(value) && value.length > 0 ? value.map(one).join(', ') : one(value);
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

/** When a hook runs, in a few words. */
export function triggerText({ on, matcher, options }: HookInfo): string {
  const { cron, timezone, offset, for: wait } = options;
  const timing = [offset && `offset ${durationOf(Number(offset))}`, wait && `for ${durationOf(Number(wait))}`];
  return facts(on, matcherText(matcher), cron, timezone, ...timing);
}

/** One line of those that are given. */
export function facts(...given: unknown[]): string {
  return given.filter(Boolean).join(' · ');
}

export function failureWord({ kind }: Problem): string {
  return kind === 'loop' ? 'looped' : 'failed';
}
