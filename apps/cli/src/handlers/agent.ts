import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { call, FlintError } from '@flint/api';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { type Colour, paint, print, printJson } from '../output.ts';
import { localTime } from '../time.ts';

const COLOURS: Record<string, Colour> = { active: 'cyan', complete: 'green', failed: 'red' };
const MOST_NAMED = 10;

export async function run(
  [typed = '', ...args]: string[],
  options: FlintOptions & { goal?: string; model?: string },
): Promise<void> {
  // The agent runs in the Flint's root, but a relative path to it starts at the current folder.
  const program = /[\\/]/.test(typed) && existsSync(typed) ? resolve(typed) : typed;
  const { path, goal, model } = options;
  const { exitCode, failure } = await call('agents.run', { command: [program, ...args], goal, model }, { path });
  process.exitCode = exitCode;
  if (failure) throw new FlintError(failure.message, failure.fix);
}

export async function list(options: ListingOptions): Promise<void> {
  const sessions = await call('agents.list', {}, { path: options.path });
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
