/** `todo` waits for the user and `warning` deserves a look; neither is a failure. */
export type Level = 'done' | 'note' | 'todo' | 'warning';

/** How work in progress talks to the user. */
export interface Reporter {
  say(level: Level, text: string): void;
  /** What is going on now; shown only when it takes long. */
  progress(text: string): void;
  /** A failure that does not stop the rest of the work, though the command will fail. */
  fail(error: unknown): void;
  /** Gives a heading to what is reported from now on, as for each step of a sync. */
  section?(title: string): void;
}

export interface Change {
  /** In the imperative, so that it reads right in a dry run and a real one: "create Media/". */
  change: string;
  apply(reporter: Reporter): unknown;
}

export interface Finding {
  level: Level;
  text: string;
}

/** What a step of sync would do, what it noticed, and what it cannot do. Making a plan writes nothing. */
export type Plan = (Change | Finding | { failure: unknown })[];

export function warningsTo(reporter: Reporter): (text: string) => void {
  return (text) => reporter.say('warning', text);
}
