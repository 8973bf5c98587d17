import { FlintError } from '@flint/files/error';
import { splitNote } from '../fences.ts';
import { fold } from '../fields.ts';
import { MASK, masked, mayHaveIndentedCode } from '../markdown/mask.ts';

/** A checkbox. It is plain JSON. */
export interface Task {
  /** The rest of its line, as written. */
  text: string;
  /** `todo`, `done`, or any other mark as itself. */
  state: string;
  /** Counted from 1 at the top of the file. */
  line: number;
  /** The text of the nearest heading above it. */
  heading: string | null;
}

const BOX = /[-*+.)][ \t]+\[[^\]\r\n]\]/gu;
const TASK = /^(?:[ \t>]*(?:[-*+]|\d{1,9}[.)])(?=[ \t]))+[ \t]+\[([^\]])\]\s+(?=\S)/u;
const MAY_HIDE = /```|~~~|\$\$|%%|<(?:!--|pre|script|style|textarea)/i;
const HEADING_MARK = /^ {0,3}#{1,6}(?:[ \t]|$)/;
const UNDERLINE = /^ {0,3}(?:=+|-+)[ \t]*$/;
const RULE = /^ {0,3}([-*_])(?:[ \t]*\1){2,}[ \t]*$/;
const OPENS_BLOCK = /^\s*(?:[>|<]|(?:[-*+]|\d{1,9}[.)])(?:\s|$))/;
const LINE_END = /\r\n?|\n/;

/** The checkboxes of a note, from its whole text. A box with no text yet is none. */
export function tasksOf(noteText: string): Task[] {
  const { bodyStart } = splitNote(noteText);
  const body = noteText.slice(bodyStart);
  const lastBox = [...body.matchAll(BOX)].at(-1);
  if (!lastBox) return [];
  // What follows the last box, such as a Kanban board's settings, cannot hide one.
  const head = body.slice(0, lastBox.index + lastBox[0].length);
  const written = body.split(LINE_END);
  const lines =
    MAY_HIDE.test(head) || mayHaveIndentedCode(head) ? masked(body, /^MathBlock$/).split(LINE_END) : written;
  const firstLine = noteText.slice(0, bodyStart).split(LINE_END).length;
  const headings = headingsAbove(lines, written);
  return lines.flatMap((line, at) => {
    const [start, mark] = TASK.exec(line) ?? [];
    if (!start || !mark || mark === MASK) return [];
    const text = (written[at] ?? '').slice(start.length).trimEnd();
    const state = /\s/.test(mark) ? 'todo' : /x/i.test(mark) ? 'done' : mark;
    return { text, state, line: firstLine + at, heading: headings[at] ?? null };
  });
}

/** The heading that each line is under. As in Obsidian's outline, one inside a quote does not count. */
function headingsAbove(lines: string[], written: string[]): (string | null)[] {
  let heading: string | null = null;
  /** Where the paragraph began that an underline would make a heading. */
  let paragraph: number | 'none' | 'in a block' = 'none';
  return lines.map((line, at) => {
    if (HEADING_MARK.test(line)) {
      const text = (written[at] ?? '').replace(HEADING_MARK, '');
      heading = text.replace(/(?:^|\s)#+\s*$/, '').trim() || null;
      paragraph = 'none';
    } else if (typeof paragraph === 'number' && UNDERLINE.test(line)) {
      const underlined = written.slice(paragraph, at);
      heading = underlined.map((each) => each.trim()).join(' ');
      paragraph = 'none';
    } else if (line.replaceAll(MASK, '').trim() === '' || RULE.test(line)) paragraph = 'none';
    else if (OPENS_BLOCK.test(line)) paragraph = 'in a block';
    else if (paragraph === 'none') paragraph = /^(?:\t| {2})/.test(line) ? 'in a block' : at;
    return heading;
  });
}

const MOST_LISTED = 5;

/** A note's text with one box ticked, or cleared: that of the task which has these words. `path` is for errors. */
export function withTick(text: string, words: string, isTicked: boolean, path: string): string {
  const state = isTicked ? 'done' : 'todo';
  const tasks = tasksOf(text).filter((task) => task.state !== state);
  const exact = tasks.find((task) => fold(task.text) === fold(words));
  const [task, ...others] = exact ? [exact] : tasks.filter((each) => fold(each.text).includes(fold(words)));
  const kind = isTicked ? 'unticked' : 'ticked';
  if (!task) {
    const fix = tasks.length > 0 ? `It has ${listed(tasks)}.` : 'A checkbox is a line such as "- [ ] Buy milk".';
    throw new FlintError(`${path} has no ${kind} box with "${words}".`, fix);
  }
  if (others.length > 0) {
    throw new FlintError(
      `${path} has several ${kind} boxes with "${words}": ${listed([task, ...others])}.`,
      'Give more of its text.',
    );
  }
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  const line = (lines[task.line - 1] ?? '').replace(/\[[^\]]\]/u, isTicked ? '[x]' : '[ ]');
  return lines.with(task.line - 1, line).join('');
}

function listed(tasks: Task[]): string {
  const texts = tasks.slice(0, MOST_LISTED).map(({ text }) => `"${text}"`);
  return texts.join(', ') + (tasks.length > MOST_LISTED ? ` and ${tasks.length - MOST_LISTED} more` : '');
}
