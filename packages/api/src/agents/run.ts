import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import { type AgentSession, endSession, saveSession } from '@flint/edits/agents/session-file';
import { type Failure, toFailure } from '@flint/files/error';
import { localDay } from '@flint/notes/dates';
import { runInTerminal } from '@flint/platform/scripts/run-in-terminal';
import { system } from '@flint/platform/system';
import * as z from 'zod/mini';
import { optionalText } from '../notes/inputs.ts';
import { operation } from '../operation.ts';

const NOT_STARTED = 127;

const input = {
  command: z.array(z.string()).check(z.minLength(1, 'should name a program')),
  goal: optionalText,
  model: optionalText,
};

/** Runs an agent in the Flint's root, on this process's terminal, and keeps its session file. */
export const run = operation(
  input,
  async ({ command, goal, model }, { root }): Promise<{ exitCode: number; failure?: Failure }> => {
    const session: AgentSession = {
      version: 1,
      sessionId: `${localDay(Date.now())}-${randomBytes(4).toString('hex')}`,
      status: 'active',
      wasActive: true,
      model: model ?? null,
      goal: goal ?? null,
      program: basename(command[0] ?? ''),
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
    const ending = await runInTerminal(command, root, env).catch(toFailure);
    if ('message' in ending) {
      endSession(root, session, 'failed', NOT_STARTED);
      return { exitCode: NOT_STARTED, failure: ending };
    }
    const { exitCode, wasInterrupted } = ending;
    endSession(root, session, wasInterrupted ? 'cancelled' : exitCode === 0 ? 'complete' : 'failed', exitCode);
    return { exitCode };
  },
);
