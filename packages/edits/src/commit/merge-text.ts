import { diffArrays } from 'diff';

/** Texts that differ in more pieces than this are taken to differ throughout, as comparing them takes too long. */
const MOST_DIFFERENCES = 2000;
const LINES = /[^\n]*\n|[^\n]+/g;
const WORDS = /\[\[[^\]\n]*\]\]|[\p{L}\p{N}]+|./gsu;

/** The pieces of the base from `start` up to `end` become `pieces`. */
interface Hunk {
  start: number;
  end: number;
  pieces: string[];
}

/** A three-way merge. Unlike diff3 it takes changes to neighbouring lines. Undefined when two changes overlap. */
export function mergeText(base: string, wanted: string, current: string): string | undefined {
  if (current === base || current === wanted) return wanted;
  if (wanted === base) return current;
  // Adding a line after one that has no end does not change that one.
  const lineEnd = current.includes('\r\n') ? '\r\n' : '\n';
  const ended = (text: string): string => (/[^\n]$/.test(text) ? text + lineEnd : text);
  const merged = mergeEnded(ended(base), ended(wanted), ended(current));
  return ended(current) === current ? merged : merged?.replace(/\r?\n$/, '');
}

function mergeEnded(base: string, wanted: string, current: string): string | undefined {
  const byLines = merge(LINES, base, wanted, current);
  if (byLines.isClean) return byLines.text;
  // Words are merged only for a change within lines, such as a link's. Of a whole line they would leave scraps.
  const isWithinLines = base.match(LINES)?.length === wanted.match(LINES)?.length;
  const byWords = isWithinLines ? merge(WORDS, base, wanted, current) : undefined;
  return byWords?.isClean ? byWords.text : undefined;
}

/** A merge in which `current` keeps its lines wherever two changes overlap. */
export function mergeWhatFits(base: string, wanted: string, current: string): string {
  return merge(LINES, base, wanted, current).text;
}

function merge(piece: RegExp, base: string, wanted: string, current: string): { text: string; isClean: boolean } {
  const split = (text: string): string[] => text.match(piece) ?? [];
  const pieces = split(base);
  const theirs = hunksBetween(pieces, split(current));
  const ours = hunksBetween(pieces, split(wanted)).filter((hunk) => !theirs.some((other) => includes(other, hunk)));
  const fitting = ours.filter((hunk) => !theirs.some((other) => hunk.start < other.end && other.start < hunk.end));
  let [text, next] = ['', 0];
  for (const hunk of [...fitting, ...theirs].sort((a, b) => a.start - b.start || a.end - b.end)) {
    text += pieces.slice(next, hunk.start).join('') + hunk.pieces.join('');
    next = hunk.end;
  }
  return { text: text + pieces.slice(next).join(''), isClean: fitting.length === ours.length };
}

/** Whether the first already makes the second's change, perhaps among other lines that it adds there. */
function includes(a: Hunk, b: Hunk): boolean {
  if (a.start !== b.start || a.end !== b.end) return false;
  const [made, wanted] = [a.pieces.join(''), b.pieces.join('')];
  return made === wanted || (a.start === a.end && wanted.includes('\n') && `\n${made}`.includes(`\n${wanted}`));
}

function hunksBetween(base: string[], other: string[]): Hunk[] {
  const parts = diffArrays(base, other, { maxEditLength: MOST_DIFFERENCES });
  if (!parts) return [{ start: 0, end: base.length, pieces: other }];
  const hunks: Hunk[] = [];
  let at = 0;
  for (const { added, removed, value } of parts) {
    if (added || removed) {
      if (hunks.at(-1)?.end !== at) hunks.push({ start: at, end: at, pieces: [] });
      const hunk = hunks.at(-1) as Hunk;
      if (added) hunk.pieces.push(...value);
      else hunk.end += value.length;
    }
    if (!added) at += value.length;
  }
  return hunks.flatMap(oneForOne);
}

/** As many pieces as were there are taken as separate changes, so that one clash does not spoil its neighbours. */
function oneForOne(hunk: Hunk): Hunk[] {
  if (hunk.pieces.length !== hunk.end - hunk.start) return [hunk];
  return hunk.pieces.map((piece, index) => ({
    start: hunk.start + index,
    end: hunk.start + index + 1,
    pieces: [piece],
  }));
}
