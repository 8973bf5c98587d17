import type { Command } from 'commander';
import { addCommand, addGroup, addListing } from './declare.ts';

export function addAgentCommands(program: Command): void {
  const run = 'flint agent run --goal "Tidy the inbox" -- claude';
  const group = addGroup(program, 'agent', 'Run command-line agents in the Flint, and see what they did', [run]);
  const actions = () => import('../handlers/agent.ts');
  addCommand(group, 'run <command...>', "Run an agent in the Flint's root, as a session that hooks can follow", [run])
    .option('--goal <text>', 'what it is for; only recorded')
    .option('--model <name>', 'the model that it uses; only recorded')
    .passThroughOptions()
    .action(async (command, options) => (await actions()).run(command, options));
  addListing(group, 'list', 'List the sessions, and the notes that each changed', ['flint agent list']).action(
    async (options) => (await actions()).list(options),
  );
}
