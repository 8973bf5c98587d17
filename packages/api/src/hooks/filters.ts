import { parseDuration } from '@flint/files/duration';
import { FlintError } from '@flint/files/error';
import { nearestOrAll } from '@flint/files/nearest-word';
import { EVENT_TYPES } from '@flint/hooks/events/event';
import { anyGlob } from '@flint/hooks/match/globs';
import { instantOf, readDate } from '@flint/notes/dates';
import { withHistory } from '@flint/store/history';
import { loadConfig } from '@flint/vault/config-file';
import { findHook } from '@flint/vault/list-hooks';

/** The time that `90s`, `10m`, `2h`, `7d`, `1w`, a date or a date and time means. Without a zone it is local. */
export function parseSince(text: string, now: number = Date.now()): number {
  const age = parseDuration(text);
  if (age !== undefined) return now - age * 1000;
  const date = readDate(text);
  if (date?.kind === 'date') return instantOf(date.day, '00:00');
  if (date?.kind === 'date-time') return date.time;
  throw new FlintError(`"${text}" is not a time.`, 'Write an age such as 10m, 2h or 7d, or a date such as 2026-01-31.');
}

/** The types that these words name, in any letter case and with any `*`. Those of operations stay patterns. */
export function eventTypesFor(words: string[]): string[] {
  return words
    .flatMap((word) => word.split(','))
    .flatMap((word) => {
      const pattern = word.trim().toLowerCase();
      if (pattern.includes(':')) return pattern;
      const matches = anyGlob([pattern]);
      const types = EVENT_TYPES.filter((type) => matches(type.toLowerCase()));
      if (types.length > 0) return types;
      throw new FlintError(`There is no type of event "${word}".`, nearestOrAll(word, EVENT_TYPES));
    });
}

/** A misspelt name would pass for a hook without runs. One that was removed still has its history. */
export function requireKnownHook(root: string, hook: string): void {
  if (!withHistory(root, ({ runs }) => runs.hasHook(hook))) findHook(loadConfig(root), hook);
}
