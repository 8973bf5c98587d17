import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { listSessions } from '@flint/edits/agents/list-sessions';
import { runAgent } from '@flint/edits/agents/run-agent';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { type Colour, paint, print, printJson } from '../output.ts';
import { localTime } from '../time.ts';

const COLOURS: Record<string, Colour> = { active: 'cyan', complete: 'green', failed: 'red' };
const MOST_NAMED = 10;

export async function run(
  [typed = '', ...args]: string[],
  options: FlintOptions & { goal?: string; model?: string },
): Promise<void> {
  // The agent runs in the root, and its path was typed here.
  const program = /[\\/]/.test(typed) && existsSync(typed) ? resolve(typed) : typed;
  process.exitCode = await runAgent(findRoot(options.path), [program, ...args], options);
}

export function list(options: ListingOptions): void {
  const sessions = listSessions(findRoot(options.path));
  if (options.json) printJson(sessions);
  else if (sessions.length === 0) print('No sessions. Start one with `flint agent run -- <command>`.');
  else {
    for (const { sessionId, status, program, model, goal, startedAt, notes, changedMeanwhile } of sessions) {
      const about = [program, model, goal].filter(Boolean).join('  ');
      print(
        paint('dim', `${localTime(startedAt)}  `),
        `${sessionId}  `,
        paint(COLOURS[status] ?? 'yellow', status),
        `  ${about}`,
      );
      printPaths('changed', notes);
      printPaths('meanwhile', changedMeanwhile);
    }
  }
}

function printPaths(label: string, paths: string[]): void {
  for (const path of paths.slice(0, MOST_NAMED)) print(paint('dim', `  ${label.padEnd(11)}`), path);
  if (paths.length > MOST_NAMED) print(paint('dim', `  and ${paths.length - MOST_NAMED} more; --json has them all`));
}
