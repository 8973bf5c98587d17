import { isDeepStrictEqual } from 'node:util';
import type { EventHook } from '@flint/hooks/config/model';
import { dateEvent } from '@flint/hooks/events/types/time';
import { type DateRule, dueFinder, type WrittenDate } from '@flint/hooks/time/date-rule';
import { readDate } from '@flint/notes/dates';
import type { KnownFile } from '@flint/store/snapshot';
import type { DateRuleState } from '@flint/store/store';
import type { Versions } from '../changes/file-change.ts';
import { type Context, LONG_AGO, NEVER } from '../world.ts';
import { AT_ONCE, type Moment, summaryOfKnown, type TimerKind } from './timer-kind.ts';

interface Rule extends DateRuleState {
  find: ReturnType<typeof dueFinder>;
  /** How far the setting of this rule's timers has got among the notes. */
  cursor: number;
}

/** The timers of DateReached hooks: one for each date in a note. The rest of the matcher is asked when it is due. */
export class Dates implements TimerKind {
  /** The rules come from the store, so that timers follow their notes while the configuration is missing. */
  private rules: Rule[];

  constructor(private readonly context: Context) {
    this.rules = (context.store.setting('dateRules') ?? []).map(ruleOf);
  }

  fit(hooks: EventHook[], now: number): void {
    const { store } = this.context;
    const rules = hooks.flatMap(({ name, dates }) => (dates ? this.fitted(name, dates, now) : []));
    if (rules.length === this.rules.length && rules.every((rule) => this.rules.includes(rule))) return;
    store.transaction(() => {
      for (const { hook } of this.rules)
        if (!rules.some((rule) => rule.hook === hook)) store.dateTimers.removePending(hook);
      this.save(rules);
    });
    this.rules = rules;
  }

  /** Sets the timers of some of the notes for a hook that is new or has changed. Says whether there was any to do. */
  setSome(): boolean {
    const { store } = this.context;
    const rule = this.rules.find(({ settingFrom }) => settingFrom !== undefined);
    if (!rule) return false;
    const { notes, cursor } = store.snapshot.notesAfter(rule.cursor, AT_ONCE);
    const next = notes.length > 0 ? { ...rule, cursor } : { ...rule, settingFrom: undefined, isNewZone: undefined };
    const rules = this.rules.map((each) => (each === rule ? next : each));
    store.transaction(() => {
      for (const note of notes) this.set(rule, note, rule.settingFrom ?? 0);
      if (notes.length === 0) this.save(rules);
    });
    this.rules = rules;
    return true;
  }

  /** Call inside the transaction that stores the change. */
  follow({ before, after, isReturn }: Versions, identity: string | undefined): void {
    const { store, clock } = this.context;
    // A deleted note's timers are kept under a name that is no note's path, in case the note comes back.
    const aside = `/${identity}`;
    const [from, to] = [after && isReturn ? aside : before?.path, after?.path ?? aside];
    if (before && identity && from && from !== to) store.dateTimers.move(from, to);
    if (after?.kind !== 'note') return;
    for (const rule of this.rules) {
      // `setSome` has not begun with this rule, and will reach the note.
      if (rule.settingFrom !== undefined && rule.cursor === 0) continue;
      const [had, has] = [before, after].map((note) => (note ? rule.find(note.content.frontmatter) : []));
      if (isReturn || !isDeepStrictEqual(had, has) || rule.settingFrom !== undefined)
        this.set(rule, after, clock.wall());
    }
  }

  dueAt({ name, dates }: EventHook): number {
    if (!dates) return NEVER;
    const isSet = this.rules.some(({ hook, settingFrom }) => hook === name && settingFrom === undefined);
    return isSet ? (this.context.store.dateTimers.pending(name, 1)[0]?.due ?? NEVER) : NEVER;
  }

  fire({ name }: EventHook, { now, awakeSince, queue }: Moment): void {
    const { dateTimers, snapshot } = this.context.store;
    const find = this.rules.find((rule) => rule.hook === name)?.find;
    for (const timer of dateTimers.pending(name, AT_ONCE).filter(({ due }) => due <= now)) {
      dateTimers.put({ ...timer, due: null });
      // A note that leaves the watched folders is dropped from the snapshot without a change.
      const note = snapshot.get(timer.path);
      if (!note || !find?.(note.content.frontmatter).some((date) => isSameDate(date, timer))) continue;
      queue({ ...dateEvent(name, timer, summaryOfKnown(note)), catchUp: timer.due < awakeSince || undefined }, note);
    }
  }

  private fitted(hook: string, rule: DateRule, now: number): Rule {
    const zone = this.context.clock.zone();
    const known = this.rules.find((each) => each.hook === hook);
    const isSame = JSON.stringify(known?.rule) === JSON.stringify(rule);
    if (known && isSame && known.zone === zone) return known;
    return ruleOf({ hook, rule, zone, settingFrom: now, isNewZone: isSame });
  }

  /** Makes a note's timers fit its dates. A new date that is no later than `past` gets no timer. */
  private set({ hook, find, isNewZone }: Rule, { path, content }: KnownFile, past: number): void {
    const { dateTimers } = this.context.store;
    const timers = dateTimers.of(path, hook);
    const dates = find(content.frontmatter).filter(
      (date, at, all) => all.findIndex((other) => isSameDate(date, other)) === at,
    );
    if (timers.length > 0) dateTimers.removeOf(path, hook);
    for (const date of dates) {
      const known = timers.find((timer) => isSameDate(date, timer));
      // A timer that was due before the hook changed must still fire.
      const isOwed = known && (isNewZone || (known.due ?? LONG_AGO) <= past);
      if (known?.due === null) dateTimers.put({ path, hook, ...date, due: null });
      else if (date.due > past || isOwed) dateTimers.put({ path, hook, ...date });
    }
  }

  private save(rules: Rule[]): void {
    const states = rules.map(({ find: _find, cursor: _cursor, ...state }) => state);
    this.context.store.set('dateRules', states);
  }
}

function ruleOf(state: DateRuleState): Rule {
  return { ...state, find: dueFinder(state.rule), cursor: 0 };
}

/** Another spelling of a date is no new date. */
function isSameDate(a: WrittenDate, b: WrittenDate): boolean {
  if (a.field.toLowerCase() !== b.field.toLowerCase()) return false;
  return a.date === b.date || isDeepStrictEqual(readDate(a.date), readDate(b.date));
}
