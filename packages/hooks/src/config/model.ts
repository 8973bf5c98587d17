import type { Action } from '../actions/all.ts';
import type { Condition, MatcherSpec } from '../match/matcher.ts';
import type { EventType } from '../public-types.ts';
import type { CronRule } from '../time/cron.ts';
import type { DateRule } from '../time/date-rule.ts';

export interface AnyHook {
  /** Given or derived; unique in its configuration. */
  name: string;
  /** The name of its table: an event or `phase:type:operation`, with any `*`. */
  on: string;
  /** Which of the tables of that name it is; undefined for a hook that is only a file in hooks/. */
  index?: number;
  /** Empty for a hook that has actions. */
  command: string;
  description?: string;
  enabled: boolean;
  hosts?: string[];
  /** The name of this machine, which `hosts` is compared with. */
  host: string;
  /** Seconds. */
  timeout?: number;
  matcher: MatcherSpec;
  conditions: Condition[];
}

export interface EventHook extends AnyHook {
  events: EventType[];
  /** None for a hook that has a command. */
  actions: Action[];
  /** The properties of the event's note that its actions write, as the configuration spells them. */
  setsKeys: string[];
  concurrency: number;
  /** Its runs each edit only their own note, and nothing asks that they go one at a time. */
  runsInGroups: boolean;
  /** Seconds. */
  debounce: number;
  batch: boolean;
  body?: boolean;
  retries: number;
  catchUp: boolean;
  /** Seconds that a change must stand before the hook runs. */
  for: number;
  /** Only a Schedule hook has this. */
  schedule?: CronRule;
  /** Only a DateReached hook has this. */
  dates?: DateRule;
}

export interface OperationHook extends AnyHook {
  async: boolean;
}

export type Hook = EventHook | OperationHook;

/** What the runtime reads in the bodies of notes. Each costs time and room, so it is read only when it is wanted. */
export interface BodyParts {
  bodyTags: boolean;
  /** Whether a hook on this machine waits for an event about checkboxes. */
  tasks: boolean;
}

export interface RuntimeSettings extends BodyParts {
  /** Relative to the root, which is `.`; none lies inside another. */
  watch: string[];
  ignore: string[];
  /** Seconds. */
  settle: number;
  /** Seconds. */
  poll?: number;
  notify?: boolean;
}

export interface HooksConfig {
  runtime: RuntimeSettings;
  /** In the order in which they start. */
  eventHooks: EventHook[];
  /** In file order; `hooksFor` selects and orders them. */
  operationHooks: OperationHook[];
}
