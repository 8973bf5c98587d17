import { readFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { FlintError } from '@flint/files/error';

/** Kept, as stdin can be read only once. */
let line: string | undefined;

export function readHookInput<Input>(): Input {
  let cause: unknown;
  try {
    line ??= isatty(0) ? '' : readFileSync(0, 'utf8');
    const input = JSON.parse(line);
    if (typeof input.event.type === 'string') return input;
  } catch (error) {
    cause = error;
  }
  throw new FlintError(
    "Stdin does not hold a hook's input.",
    'Run the script as a hook, or with `flint hooks test`, and let nothing else read stdin first.',
    { cause, code: 'invalid_input' },
  );
}
