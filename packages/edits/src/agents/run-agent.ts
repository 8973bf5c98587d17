import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import { localDay } from '@flint/notes/dates';
import { runInTerminal } from '@flint/platform/scripts/run-in-terminal';
import { system } from '@flint/platform/system';
import { type AgentSession, endSession, saveSession } from './session-file.ts';

const NOT_STARTED = 127;

/** Runs an agent in the Flint's root, and keeps its session file. Gives its exit code. */
export async function runAgent(
  root: string,
  argv: string[],
  about: { goal?: string; model?: string },
): Promise<number> {
  const session: AgentSession = {
    version: 1,
    sessionId: `${localDay(Date.now())}-${randomBytes(4).toString('hex')}`,
    status: 'active',
    wasActive: true,
    model: about.model ?? null,
    goal: about.goal ?? null,
    program: basename(argv[0] ?? ''),
    startedAt: new Date().toISOString(),
    endedAt: null,
    exitCode: null,
    notes: [],
    host: hostname(),
    pid: process.pid,
    processStart: system.processStart(process.pid),
  };
  saveSession(root, session);
  const env = { FLINT_AGENT_SESSION: session.sessionId };
  const { exitCode, wasInterrupted } = await runInTerminal(argv, root, env).catch((error: unknown) => {
    endSession(root, session, 'failed', NOT_STARTED);
    process.exitCode = NOT_STARTED;
    throw error;
  });
  endSession(root, session, wasInterrupted ? 'cancelled' : exitCode === 0 ? 'complete' : 'failed', exitCode);
  return exitCode;
}
