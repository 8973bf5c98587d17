import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { FlintError, type Result } from '@flint/api';
import type { Command } from 'commander';
import { addCommand, addGroup, addListing } from '../declare.ts';
import { type Colour, localTime, paint, print } from '../output.ts';
import { perform } from '../perform.ts';

const COLOURS: Record<string, Colour> = { active: 'cyan', complete: 'green', failed: 'red' };
const MOST_NAMED = 10;

export function addCommands(program: Command): void {
  const example = '--goal "Tidy the inbox" -- claude';
  const about = 'Run command-line agents in the Flint, and see what they did';
  const group = addGroup(program, 'agent', about, `run ${example}`);
  addCommand(group, 'run <command...>', "Run an agent in the Flint's root, as a session that hooks can follow", example)
    .option('--goal <text>', 'what it is for; only recorded')
    .option('--model <name>', 'the model that it uses; only recorded')
    .passThroughOptions()
    .action(async ([typed, ...args], flags) => {
      // The agent runs in the Flint's root, but a relative path to it starts at the current folder.
      const program = /[\\/]/.test(typed) && existsSync(typed) ? resolve(typed) : typed;
      const { exitCode, failure } = await perform('agents.run', { command: [program, ...args], ...flags });
      process.exitCode = exitCode;
      if (failure) throw new FlintError(failure.message, failure.fix);
    });
  addListing(group, 'list', 'List the sessions, and the notes that each changed').action((flags) =>
    perform('agents.list', flags, printSessions),
  );
}

function printSessions(sessions: Result<'agents.list'>): void {
  if (sessions.length === 0) print('No sessions. Start one with `flint agent run -- <command>`.');
  for (const { sessionId, status, program, model, goal, startedAt, notes, changedMeanwhile } of sessions) {
    const about = [program, model, goal].filter(Boolean).join('  ');
    const state = paint(COLOURS[status] ?? 'yellow', status);
    print(paint('dim', `${localTime(startedAt)}  `), `${sessionId}  `, state, `  ${about}`);
    printPaths('changed', notes);
    printPaths('meanwhile', changedMeanwhile);
  }
}

function printPaths(label: string, paths: string[]): void {
  for (const path of paths.slice(0, MOST_NAMED)) print(paint('dim', `  ${label.padEnd(11)}`), path);
  if (paths.length > MOST_NAMED) print(paint('dim', `  and ${paths.length - MOST_NAMED} more; --json has them all`));
}
