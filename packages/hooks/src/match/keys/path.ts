import type { Failure } from '@flint/files/error';
import { braceExpand } from 'minimatch';
import { testFor } from '../condition-table.ts';
import { anyGlob, fromRoot } from '../globs.ts';
import { listWarning, type MatcherKey } from '../key.ts';

export const path: MatcherKey = {
  description: "Globs on the note's path. One without / matches the file name; ! excludes.",
  scope: 'notes',
  takes: 'globs',
  conditions: ['not', 'like'],
  test: (expected) =>
    testFor(expected, (globs) => {
      const matches = anyGlob([globs].flat().map(String), (glob) => [fromRoot(glob)]);
      return (value) => matches(String(value));
    }),
  warning: globWarning,
};

function globWarning(written: string, watch: string[]): Failure | undefined {
  const glob = written.replace(/^!/, '');
  if (/\\[\p{L}\p{N}]|\\\*.*\.md$|\\\*\*|\\$/u.test(glob)) {
    return {
      message: 'has a backslash, which is an escape in a glob.',
      fix: 'Write / between folders on every system.',
    };
  }
  const list = /(?:\.md|[*/]) *,/.test(glob) && listWarning(written);
  if (list) return list;
  const globs = braceExpand(fromRoot(glob));
  if (!globs.some(mayEndAsNote)) {
    const message = 'fits no note, as the name of each ends in .md.';
    if (/\*[^/]*$|\.[a-z]{2,6}$/.test(glob)) return { message, fix: 'End the glob with .md or *.' };
    return { message, fix: `For the notes in a folder, write "${written}/"; for one note, "${written}.md".` };
  }
  if (written !== glob || globs.some((each) => watch.some((folder) => mayReach(each, folder)))) return undefined;
  return {
    message: `is outside the watched folders: ${watch.join(', ')}.`,
    fix: "Write the path from the Flint's root, or add its folder to [runtime] watch.",
  };
}

function mayEndAsNote(glob: string): boolean {
  const ending = glob.replace(/^.*[*?\]]/s, '').toLowerCase();
  return ending.endsWith('.md') || (ending.length < glob.length && '.md'.endsWith(ending));
}

function mayReach(glob: string, folder: string): boolean {
  const start = glob.replace(/[*?[\\].*/s, '').normalize('NFC');
  const inside = `${folder.normalize('NFC')}/`;
  return folder === '.' || start.startsWith(inside) || inside.startsWith(start);
}
