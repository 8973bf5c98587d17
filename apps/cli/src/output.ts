import { printable, printableLines } from '@flint/api';
import { clearProgress } from './progress.ts';

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Colour = keyof typeof COLOURS;
const DIFF_COLOURS: Record<string, Colour> = { '+': 'green', '-': 'red', '@': 'cyan', '\\': 'dim' };

/** A piece of a line. Colour travels beside the text, so that the text itself can always be escaped. */
export type Span = string | { text: string; colour: Colour };

export function paint(colour: Colour, text: string): Span {
  return { text, colour };
}

export const MARKS = {
  done: paint('green', '✓'),
  note: ' ',
  todo: paint('yellow', '○'),
  warning: paint('red', '!'),
} satisfies Record<string, Span>;

/** Writes one line to stdout. Control characters, line breaks among them, are shown and not obeyed. */
export function print(...spans: Span[]): void {
  clearProgress();
  process.stdout.write(`${render(spans, process.stdout, printable)}\n`);
}

export function printDone(text: string): void {
  print(paint('green', '✓ '), text);
}

/** Writes text of several lines to stdout. */
export function printText(text: string): void {
  clearProgress();
  process.stdout.write(printableLines(text.endsWith('\n') ? text : `${text}\n`));
}

/** Writes to stderr, which keeps notices out of output that a script reads. */
export function notice(...spans: Span[]): void {
  clearProgress();
  process.stderr.write(`${render(spans, process.stderr, printableLines)}\n`);
}

export function warn(message: string): void {
  notice(paint('yellow', 'Warning: '), message);
}

/** `indent` 0 gives one line, for streams. */
export function printJson(value: unknown, indent = 2): void {
  // JSON leaves these control characters as they are, and a terminal obeys some of them.
  process.stdout.write(`${JSON.stringify(value, null, indent).replace(/[\x7f-\x9f]/g, printable)}\n`);
}

export function printTable(header: string[], rows: Span[][]): void {
  const lines = [header.map((title) => paint('dim', title)), ...rows];
  const widthOf = (span: Span = ''): number => [...printable(typeof span === 'string' ? span : span.text)].length;
  const widths = header.map((_, column) => lines.reduce((widest, line) => Math.max(widest, widthOf(line[column])), 0));
  for (const line of lines) {
    const padding = (cell: Span, column: number): string => ' '.repeat((widths[column] ?? 0) - widthOf(cell) + 2);
    print(...line.flatMap((cell, column) => (column < line.length - 1 ? [cell, padding(cell, column)] : [cell])));
  }
}

/** Prints a unified diff of one file. */
export function printDiff(diff: string, indent = ''): void {
  for (const [index, written] of diff.replace(/\n$/, '').split(/\r?\n/).entries()) {
    const colour = index < 2 ? 'bold' : DIFF_COLOURS[written.charAt(0)];
    const line = written.replace(/\r$/, '').replaceAll('\t', '    ');
    print(indent, colour ? paint(colour, line) : line);
  }
}

/** `2026-01-02 15:04:05` in the machine's time zone. */
export function localTime(time: number | string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace('T', ' ');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function pathsOf({ oldPath, path }: Record<'oldPath' | 'path', string | null>): string {
  return [...new Set([oldPath, path])].filter(Boolean).join(' → ');
}

function render(spans: Span[], stream: NodeJS.WriteStream, escapeText: (text: string) => string): string {
  const isColoured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return spans
    .map((span) => {
      if (typeof span === 'string') return escapeText(span);
      return isColoured ? `\x1b[${COLOURS[span.colour]}m${escapeText(span.text)}\x1b[0m` : escapeText(span.text);
    })
    .join('');
}
