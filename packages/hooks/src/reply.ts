import { attempt } from '@flint/files/attempt';

/** How many characters of a script's output are kept for the screen, the log and the history. */
export const MOST_KEPT: number = 64 * 1024;

/** Something that a script said. `log` is what it wrote to stderr. */
export interface ScriptNotice {
  level: 'info' | 'warn' | 'error' | 'log';
  text: string;
}

export interface Reply {
  /** The `message`, `warning` and `error` of its JSON, or else its stdout; then its stderr. */
  notices: ScriptNotice[];
  /** Undefined when stdout is anything but one JSON object. */
  fields?: Record<string, unknown>;
}

const LEVELS = [
  ['message', 'info'],
  ['warning', 'warn'],
  ['error', 'error'],
] as const;

/** What a hook or plug-in printed. */
export function readReply({ stdout, stderr }: { stdout: string; stderr: string }): Reply {
  const fields: Reply['fields'] = stdout.trimStart().startsWith('{') ? attempt(() => JSON.parse(stdout)) : undefined;
  const said = fields
    ? LEVELS.map(([key, level]) => ({ level, text: fields[key] }))
    : [{ level: 'info', text: stdout } as const];
  const notices = [...said, { level: 'log', text: stderr } as const].flatMap(({ level, text }) =>
    typeof text === 'string' && text.trim() !== '' ? { level, text: text.slice(0, MOST_KEPT).trimEnd() } : [],
  );
  return { notices, fields };
}
