import type { Command } from 'commander';

export interface Candidate {
  word: string;
  description: string;
}

/** What may follow one command. */
export interface CompletionNode {
  /** "flint workspace add" */
  path: string;
  words: Candidate[];
  flags: Candidate[];
}

export function completionTree(command: Command, path = command.name()): CompletionNode[] {
  const help = command.createHelp();
  const children = help.visibleCommands(command);
  const choices = command.registeredArguments[0]?.argChoices ?? [];
  const words = [
    ...children.map((child) => ({ word: child.name(), description: child.description() })),
    ...choices.map((word) => ({ word, description: '' })),
  ];
  const flags = help.visibleOptions(command).map(({ long, short, description }) => ({
    word: long ?? short ?? '',
    description,
  }));
  return [{ path, words, flags }, ...children.flatMap((child) => completionTree(child, `${path} ${child.name()}`))];
}
