import { Command } from 'commander';

declare const FLINT_VERSION: string;

/** The files that declare commands, in the order of the help, each after the names of its commands. */
const GROUPS: [names: string, load: () => Promise<{ addCommands(program: Command): void }>][] = [
  ['init sync', () => import('./commands/init.ts')],
  ['note', () => import('./commands/note.ts')],
  ['undo', () => import('./commands/undo.ts')],
  ['runtime', () => import('./commands/runtime.ts')],
  ['hooks', () => import('./commands/hooks.ts')],
  ['events doctor', () => import('./commands/events.ts')],
  ['agent', () => import('./commands/agent.ts')],
  ['server dashboard', () => import('./commands/server.ts')],
  ['list ls register unregister registry', () => import('./commands/registry.ts')],
  ['shard mod', () => import('./commands/packages.ts')],
  ['workspace connection inbox', () => import('./commands/links.ts')],
  ['export import', () => import('./commands/exports.ts')],
  ['helper index resolve', () => import('./commands/helper.ts')],
  // It describes every command, so it has no name here.
  ['', () => import('./commands/completion.ts')],
];

/** To save time, it loads only the file of the command that is `wanted`. For any other word it loads them all. */
export async function createProgram(wanted?: string): Promise<Command> {
  const program = new Command('flint')
    .description('Workspaces of markdown notes, and hooks that run when the notes change.')
    .version(FLINT_VERSION)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how the command is used.');
  const own = GROUPS.find(([names]) => wanted && names.split(' ').includes(wanted));
  for (const [, load] of own ? [own] : GROUPS) (await load()).addCommands(program);
  return program;
}
