import type { EventHook } from '@flint/hooks/config/model';
import { boundOf, boundsOf, isConditionTable } from '@flint/hooks/match/condition-table';
import { judgeFacts } from '@flint/hooks/match/judge';
import { dateFinder } from '@flint/hooks/time/date-rule';
import type { Frontmatter } from '@flint/notes/values';
import type { Finding } from './finding.ts';

export type DateCheck = (path: string, frontmatter: Frontmatter) => Finding[];

/** Finds the dates that cannot be read, in the properties that these hooks wait for or compare with a date. */
export function dateCheckFor(hooks: EventHook[]): DateCheck {
  const uses = hooks
    .filter(({ enabled }) => enabled)
    .flatMap((hook) => {
      const onPath = { ...hook, hosts: undefined, conditions: hook.conditions.filter(({ key }) => key === 'path') };
      return dateFieldsOf(hook).map((field) => ({ hook: onPath, find: dateFinder(field) }));
    });
  return (path, frontmatter) => {
    const findings = new Map<string, Finding>();
    for (const { hook, find } of uses) {
      for (const { field, date, read } of find(frontmatter)) {
        if (!('why' in read) || findings.has(field) || !judgeFacts(hook, { path }, 0).fires) continue;
        const message = `${path}: ${field} "${date}" ${read.why}, so the hook ${hook.name} passes over it.`;
        const fix = 'Write it as year-month-day, such as 2026-03-04 or 2026-03-04T09:30.';
        findings.set(field, { level: 'warning', kind: 'date', message, fix, path, hook: hook.name });
      }
    }
    return [...findings.values()];
  };
}

function dateFieldsOf({ dates, matcher }: EventHook): Parameters<typeof dateFinder>[0][] {
  const comparesDates = (expected: unknown): boolean =>
    isConditionTable(expected) && boundsOf(expected).some(([, bound]) => typeof boundOf(bound, 0) === 'object');
  const { field, from, to, where = {} } = matcher;
  const compared = Object.keys(where).filter((key) => comparesDates(where[key]));
  return field !== undefined && (dates || comparesDates(from) || comparesDates(to)) ? [field, ...compared] : compared;
}
