import { readdirSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { isMissing } from '@flint/files/error';
import { isAlive } from '@flint/platform/processes';
import { askJournal } from '@flint/store/journal/open';
import * as z from 'zod/mini';

const SESSIONS = '.flint/sessions';

const schema = z.looseObject({
  version: z.literal(1),
  sessionId: z.string().check(z.regex(/^[\w-]+$/)),
  status: z.enum(['active', 'complete', 'failed', 'cancelled']),
  /** Tells the runtime that the session began, even if it has ended before the file is first read. */
  wasActive: z.literal(true),
  model: z.nullable(z.string()),
  goal: z.nullable(z.string()),
  /** The name of the program. Its arguments may hold secrets, and this file may be synced. */
  program: z.string(),
  startedAt: z.string(),
  endedAt: z.nullable(z.string()),
  exitCode: z.nullable(z.number()),
  /** The notes that it changed with `flint note`. They are filled in at the end. */
  notes: z.array(z.string()),
  host: z.string(),
  pid: z.number(),
  processStart: z.optional(z.string()),
});

/** What `flint agent run` keeps of a session. Other programs may write files of their own beside it. */
export type AgentSession = z.infer<typeof schema>;

export function saveSession(root: string, session: AgentSession): void {
  writeAtomic(join(root, SESSIONS, `${session.sessionId}.json`), `${JSON.stringify(session, null, 2)}\n`);
}

export function endSession(
  root: string,
  session: AgentSession,
  status: AgentSession['status'],
  exitCode: number | null,
): AgentSession {
  const ended = { ...session, status, exitCode, endedAt: new Date().toISOString(), notes: notesOf(root, session) };
  saveSession(root, ended);
  return ended;
}

export function notesOf(root: string, { sessionId, status, notes }: AgentSession): string[] {
  return (status === 'active' && askJournal(root, (journal) => journal.pathsOfSession(sessionId))) || notes;
}

/** The session files, as paths from the root. */
export function sessionPaths(root: string): string[] {
  try {
    const names = readdirSync(join(root, SESSIONS));
    return names.filter((name) => /^[^.].*\.json$/.test(name)).map((name) => `${SESSIONS}/${name}`);
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}

/** Undefined for a file that is not ours. A session whose `flint agent run` was killed is ended as failed. */
export function settledSession(root: string, path: string): AgentSession | undefined {
  const session = readSession(root, path);
  if (session?.status !== 'active' || session.host !== hostname() || isAlive(session)) return session;
  // It may have ended properly since the first read.
  const latest = readSession(root, path);
  return latest?.status === 'active' ? endSession(root, latest, 'failed', null) : latest;
}

function readSession(root: string, path: string): AgentSession | undefined {
  try {
    const session = schema.parse(JSON.parse(readFileSync(join(root, path), 'utf8')));
    return path === `${SESSIONS}/${session.sessionId}.json` ? session : undefined;
  } catch {
    return undefined;
  }
}
