import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { notesOf, sessionPaths, settledSession } from '@flint/edits/agents/session-file';
import { readText } from '@flint/files/read-text';
import { sessionOf } from '@flint/hooks/events/types/agents';
import { textOf } from '@flint/notes/fields';
import { withHistory } from '@flint/store/history';
import { operation } from '../operation.ts';

/** A session's last write is reported a moment after it ends. */
const REPORTED_WITHIN_MS = 1000;

/** Public: this is `flint agent list --json`. */
export interface SessionInfo {
  sessionId: string;
  status: string;
  model: string | null;
  goal: string | null;
  /** For a session that another program keeps, `startedAt` is its file's time, and the keys around it are empty. */
  program: string | null;
  startedAt: string;
  endedAt: string | null;
  exitCode: number | null;
  /** The notes that it changed with `flint note`. */
  notes: string[];
  /** The notes that some program wrote directly while it was active. That may have been the agent, or an editor. */
  changedMeanwhile: string[];
}

/** Oldest first. */
export const list = operation({}, (_, { root }): SessionInfo[] => {
  const sessions = sessionPaths(root).flatMap((path) => ownSession(root, path) ?? otherSession(root, path) ?? []);
  sessions.sort((a, b) => a.startedAt.localeCompare(b.startedAt));
  const own = sessions.filter(({ program }) => program !== null);
  if (!own[0]) return sessions;
  const since = Date.parse(own[0].startedAt);
  const edits = withHistory(root, ({ events }) => events.directEdits(since));
  for (const session of own) {
    const from = Date.parse(session.startedAt);
    const to = session.endedAt ? Date.parse(session.endedAt) + REPORTED_WITHIN_MS : Date.now();
    const paths = new Set(edits.filter(({ at }) => at >= from && at <= to).map(({ path }) => path));
    session.changedMeanwhile = [...paths].filter((path) => !session.notes.includes(path));
  }
  return sessions;
});

function ownSession(root: string, path: string): SessionInfo | undefined {
  const session = settledSession(root, path);
  if (!session) return undefined;
  const { sessionId, status, model, goal, program, startedAt, endedAt, exitCode } = session;
  const notes = notesOf(root, session);
  return { sessionId, status, model, goal, program, startedAt, endedAt, exitCode, notes, changedMeanwhile: [] };
}

function otherSession(root: string, path: string): SessionInfo | undefined {
  try {
    const file = join(root, path);
    const keys = sessionOf(readText(file)?.text ?? '');
    const text = (key: string): string | null => textOf(keys[key] ?? null) || null;
    return {
      sessionId: text('sessionId') ?? basename(path, '.json'),
      status: text('status') ?? 'new',
      model: text('model'),
      goal: text('goal'),
      program: null,
      startedAt: statSync(file).mtime.toISOString(),
      ...{ endedAt: null, exitCode: null, notes: [], changedMeanwhile: [] },
    };
  } catch {
    // It is no session, or half written.
    return undefined;
  }
}
