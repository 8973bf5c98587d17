// cmd puts a variable's value into the line before it parses that, so a note's text could become code.
import { FlintError } from '@flint/files/error';
import type { Variables } from '../environment.ts';

/** These end the quotes, or are expanded when a pipe or `call` parses the line a second time. */
const NEVER_SAFE = /["\r\n]|%(?=[A-Za-z_~])|\\$/;
const SAFE_IN_QUOTES = /[&|<>^]/;
/** A quote, an escaped character, or `%FLINT_NAME%` with an optional `:edit`. */
const TOKEN = /"|\^[^%]|%(FLINT_\w+)(?::[^%]*)?%/gi;

/** Throws if cmd would take part of a value for code in these lines. */
export function refuseUnsafeValues(lines: string, env: Variables): void {
  for (const line of lines.split('\n').filter((each) => !/^\s*@?(?:rem\b|::)/i.test(each))) {
    let isQuoted = false;
    for (const [token, name] of line.matchAll(TOKEN)) {
      // In quotes a caret is an ordinary character.
      if (token === '"' || (isQuoted && token === '^"')) isQuoted = !isQuoted;
      const value = (name && env[name.toUpperCase()]) ?? '';
      const never = NEVER_SAFE.exec(value)?.[0];
      const closesBlock = lines.includes('(') && value.includes(')') ? ')' : undefined;
      const found = never ?? (isQuoted ? undefined : (SAFE_IN_QUOTES.exec(value)?.[0] ?? closesBlock));
      if (found === undefined) continue;
      throw new FlintError(
        `${token} holds ${JSON.stringify(found)}, which cmd would take for code.`,
        never ? 'Use a script, or install Git for Windows and write "$NAME".' : `Put it in quotes: "${token}".`,
      );
    }
  }
}

/** One word of a line for cmd. */
export function quoteForCmd(word: string): string {
  if (/^[\w./:\\-]+$/.test(word)) return word;
  if (!NEVER_SAFE.test(word)) return `"${word}"`;
  throw new FlintError(`cmd cannot pass on ${JSON.stringify(word)} as it is.`, 'Install Git for Windows.');
}
