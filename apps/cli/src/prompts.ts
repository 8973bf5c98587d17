import { FlintError, printable } from '@flint/api';

async function promptsOr(cause: string, instead: string): Promise<typeof import('@clack/prompts')> {
  if (process.stdin.isTTY && process.stdout.isTTY) return import('@clack/prompts');
  throw new FlintError(`${cause}, and there is no terminal to ask on.`, instead);
}

function answered<Answer>(answer: Answer | symbol): Answer {
  if (typeof answer === 'symbol') throw new FlintError('Cancelled.', 'Run the command again when you are ready.');
  return answer;
}

/** `instead` says how to answer from a script. */
export async function askText(question: string, instead: string): Promise<string> {
  const { text } = await promptsOr('This needs an answer', instead);
  return answered<string | undefined>(await text({ message: printable(question) }))?.trim() ?? '';
}

export async function confirm(question: string, instead: string): Promise<boolean> {
  const prompts = await promptsOr('This needs confirming', instead);
  return answered<boolean>(await prompts.confirm({ message: printable(question), initialValue: false }));
}
