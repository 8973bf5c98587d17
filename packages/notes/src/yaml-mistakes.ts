// A YAML parser tells where it gave up, which for text that lacks quotes is seldom the cause.
import { messageOf } from '@flint/files/error';
import { YAMLException } from 'js-yaml';
import { parseYaml } from './yaml.ts';

/** Only this many lines are tried as the cause, since each try parses the whole block. */
const MOST_SUSPECTS = 5;
const MOST_LINES_BACK = 100;
const MOST_SHOWN = 200;
const ENTRY = /^(\s*(?:- +)*(?:(?:"[^"]*"|'[^']*'|[^\s"'[{@`#:][^:]*): +)?)(\S.*)$/;

export interface YamlMistake {
  /** Counted from 0. */
  index: number;
  message: string;
  fix: string;
}

type Repair = { message: string; line: string };

/** The cause of the error that `parseYaml` threw. A corrected line is offered only if the parser then gets past it. */
export function explainYamlError(yaml: string, error: unknown): YamlMistake {
  const general = 'Correct the YAML there; put odd text in quotes.';
  if (!(error instanceof YAMLException)) return { index: 0, message: messageOf(error), fix: general };
  const lines = yaml.replace(/\n$/, '').split('\n');
  const conflict = lines.findIndex((line) => line.startsWith('<<<<<<< '));
  if (conflict >= 0) return { index: conflict, message: 'it holds a merge conflict', fix: 'Resolve the conflict.' };
  const stop = Math.min(error.mark?.line ?? 0, lines.length - 1);
  if (error.reason.includes('nesting')) return { index: stop, message: error.reason, fix: general };
  if (error.reason.startsWith('duplicated')) {
    return { index: stop, message: error.reason, fix: 'Keep one of the two properties of this name.' };
  }

  const suspects = lines
    .slice(0, stop + 1)
    .map((line, index) => ({ line, index }))
    .slice(-MOST_LINES_BACK)
    .reverse()
    .flatMap(({ line, index }) => repairsOf(line).map((repair) => ({ ...repair, index })));
  for (const { index, line, message } of suspects.slice(0, MOST_SUSPECTS)) {
    const next = failingLine(lines.with(index, line).join('\n'));
    // An open quote is noticed only at the end, so with two mistakes the next may well come sooner.
    if (next <= index || (next <= stop && repairsOf(lines[next] ?? '').length === 0)) continue;
    const shown = line.trim();
    if (lines[index]?.trim() === shown) return { index, message, fix: 'Indent it with spaces.' };
    return { index, message, fix: shown.length > MOST_SHOWN ? general : `Write the line as: ${shown}` };
  }
  return { index: stop, message: error.reason, fix: general };
}

function repairsOf(line: string): Repair[] {
  if (/^ *\t/.test(line)) {
    return [{ message: 'a tab cannot indent YAML', line: line.replace(/^\s+/, (tabs) => tabs.replaceAll('\t', '  ')) }];
  }
  if (/^[\p{L}_][\p{L}\p{N}_-]*:[^\s/]/u.test(line) && !line.includes(': ')) {
    return [{ message: 'the colon needs a space after it', line: line.replace(':', ': ') }];
  }
  const [, lead = '', value = ''] = ENTRY.exec(line.trimEnd()) ?? [];
  if (failingLine(`key: ${value}`) === Infinity) return [];
  const repairs: Repair[] = [];
  // In a list in brackets, which may span lines, each item needs quotes of its own.
  if (/^\[(?!\[).*\]$/.test(value) || lead.trim() === '') {
    const item = /(?<=(?:^|[[,])\s*)[@`%*][^,\]]*/g;
    const first = value.match(item)?.[0];
    if (first)
      repairs.push({ message: causeOf(first), line: lead + value.replace(item, (text) => quoted(text.trim())) });
  }
  if (/^\[[^\]]*$/.test(value)) repairs.push({ message: 'the [ is never closed', line: `${lead}${value}]` });
  if (lead.trim() !== '') repairs.push({ message: causeOf(value), line: lead + quoted(value) });
  return repairs;
}

function causeOf(value: string): string {
  if (/^"[^"]*\\[^"]*"$/.test(value)) return 'a backslash inside double quotes starts an escape';
  if (/^["']/.test(value)) return 'the quotes do not enclose the whole value';
  if (/^[@`%*&!|>,?:[\]{}-]/.test(value)) return `text that starts with ${value[0]} needs quotes`;
  return /:(?:\s|$)/.test(value) ? 'text with a colon in it needs quotes' : 'this text needs quotes';
}

function quoted(value: string): string {
  // Quotes around the whole, or an opening one alone, were meant as YAML's.
  const text = /^"([^"]*)"?$/.exec(value)?.[1] ?? /^'(.*)'$/.exec(value)?.[1] ?? value;
  return /["\\]/.test(text) ? `'${text.replaceAll("'", "''")}'` : `"${text}"`;
}

function failingLine(yaml: string): number {
  try {
    parseYaml(yaml);
    return Infinity;
  } catch (error) {
    return error instanceof YAMLException ? (error.mark?.line ?? 0) : 0;
  }
}
