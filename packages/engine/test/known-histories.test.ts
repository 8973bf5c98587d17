// Histories that once failed. Each is the smallest of its kind.
import { test } from 'vitest';
import { EditHistory } from './simulation/edit-history.ts';
import { History } from './simulation/history.ts';

const A = 'Mesh/a.md';
const saveOfA = (saver: string) => ['save', A, 'todo', [], true, saver];

async function play(history, steps) {
  for (const [name, ...args] of [['begin'], ...steps, ['check']]) await history[name](...args);
}

test.each([
  ['slow saves keep a new note empty', [saveOfA('slow disk'), saveOfA('obsidian'), saveOfA('slow disk')]],
  ['they do so for longer than any wait', Array(14).fill(saveOfA('slow disk'))],
  [
    'a sync service moves a note that is not reported yet',
    [saveOfA('chunks'), ['wait', 200], ['syncMove', A, 'Mesh/b.md']],
  ],
  [
    'a note and its copy from a sync service are both first seen at a start',
    [
      ['save', 'Mesh/b.md', 'todo', [], true, 'chunks'],
      ['crashIn', 40, 10],
      ['syncMove', 'Mesh/b.md', 'Mesh/a.md'],
    ],
  ],
  [
    'a moved note has inherited the inode of the note that it replaced',
    [
      ['save', 'Mesh/a.md', 'todo', [], true, 'sync'],
      ['save', 'Mesh/x/a.md', 'todo', [], false, 'obsidian'],
      ['command', 'Mesh/a.md', 'todo'],
      ['move', 'Mesh/a.md', 'Mesh/b.md'],
      ['move', 'Mesh/b.md', 'Mesh/x/a.md'],
      ['save', 'Mesh/x/a.md', 'todo', [], false, 'sync'],
      ['move', 'Mesh/x/a.md', 'Mesh/c.md'],
    ],
  ],
  [
    'git holds the new path of a moved note for longer than its old path may be empty',
    [
      ['save', 'Mesh/a.md', 'todo', [], true, 'obsidian'],
      ['syncMove', 'Mesh/a.md', 'Mesh/y/d.md'],
      ['wait', 1200],
      ['move', 'Mesh/y/d.md', 'Mesh/x/a.md'],
      ['rebase', [], 'todo'],
    ],
  ],
])('no event is false when %s', (_, steps) => play(new History('plain'), steps));

test.each([
  [
    'an editor has moved the log aside',
    'counting',
    [
      ['setStatus', 'a', 'done', 'obsidian'],
      ['type', 'Log', 'vim'],
    ],
  ],
  [
    'two notes that link to each other are moved',
    'filing',
    [
      ['setStatus', 'a', 'done', 'vim'],
      ['setStatus', 'b', 'done', 'obsidian'],
    ],
  ],
  [
    'a note with a link is moved by hand during the move',
    'filing',
    [
      ['setStatus', 'a', 'doing', 'obsidian'],
      ['wait', 1],
      ['moveByHand', 'Mesh/x'],
    ],
  ],
  [
    'a note moves while its run looks for it',
    'counting',
    [
      ['move', 'a', 'Mesh/y/z'],
      ['append', 'a'],
      ['crashAt', 4, 10],
      ['wait', 3],
      ['setStatus', 'a', 'done', 'obsidian'],
      ['move', 'a', 'Mesh/y/z'],
    ],
  ],
  [
    'a note with a link is moved by hand after the move',
    'filing',
    [
      ['wait', 50],
      ['setStatus', 'a', 'doing', 'obsidian'],
      ['wait', 1200],
      ['moveByHand', 'Mesh/x'],
    ],
  ],
  [
    'a half-written note is moved and saved anew before its recovery',
    'counting',
    [
      ['crashAt', 4, 10],
      ['setStatus', 'c', 'doing', 'obsidian'],
      ['wait', 1],
      ['moveByHand', 'Mesh/x'],
      ['tick', 'c', 'One', 'x', 'vim'],
    ],
  ],
  [
    'a note is saved anew between two moves',
    'filing',
    [
      ['setStatus', 'b', 'doing', 'obsidian'],
      ['wait', 10],
      ['move', 'a', 'Mesh'],
      ['setStatus', 'b', 'todo', 'vim'],
      ['move', 'b', 'Mesh/y/z'],
    ],
  ],
  [
    'a save empties the note just after a write',
    'counting',
    [
      ['setStatus', 'b', 'doing', 'obsidian'],
      ['wait', 5000],
      ['setStatus', 'b', 'todo', 'obsidian'],
      ['rivalAt', 55, 'b', 'obsidian'],
      ['undo'],
    ],
  ],
  [
    'a line is added where an undo removes one',
    'filing',
    [['wait', 60_000], ['rivalAt', 16, 'Log', 'append'], ['rivalAt', 19, 'Log', 'obsidian'], ['wait', 5000], ['undo']],
  ],
  [
    'a write and its recovery are both killed beside appends',
    'counting',
    [
      ['append', 'a'],
      ['rivalAt', 32, 'a', 'append'],
      ['crashAt', 3, 10],
      ['rivalAt', 42, 'a', 'append'],
      ['crashAt', 6, 10],
    ],
  ],
  [
    'a note is moved and saved in the middle of a write',
    'counting',
    [
      ['setStatus', 'c', 'doing', 'obsidian'],
      ['wait', 1],
      ['moveByHand', 'Mesh/x'],
      ['setStatus', 'c', 'todo', 'obsidian'],
    ],
  ],
  [
    'a note without an id is moved twice, and then saved as a new file',
    'all',
    [
      ['move', 'b', 'Mesh/y/z'],
      ['setStatus', 'b', 'doing', 'obsidian'],
      ['wait', 1],
      ['wait', 1],
      ['setDue', 'b', 1000, 'vim'],
    ],
  ],
  [
    'an editor moves a linking note aside while a move is being recovered',
    'all',
    [
      ['setStatus', 'a', 'doing', 'obsidian'],
      ['crashAt', 5, 10],
      ['wait', 1],
      ['rivalAt', 86, 'c', 'vim'],
      ['setStatus', 'b', 'doing', 'obsidian'],
    ],
  ],
  [
    'a linking note is moved, and another note gets its inode',
    'counting',
    [
      ['move', 'a', 'Mesh/x'],
      ['setStatus', 'c', 'todo', 'rename'],
      ['wait', 1],
      ['moveByHand', 'Mesh/x'],
      ['setStatus', 'c', 'todo', 'rename'],
      ['setStatus', 'a', 'todo', 'rename'],
    ],
  ],
  [
    'a note without an id is saved as a new file just after its move was recovered',
    'filing',
    [
      ['setStatus', 'b', 'doing', 'obsidian'],
      ['crashAt', 5, 10],
      ['rivalAt', 118, 'b', 'vim'],
    ],
  ],
  [
    'a note is saved as a new file, with the filler in it, while recovery mends the old file',
    'counting',
    [
      ['crashAt', 4, 10],
      ['setStatus', 'a', 'doing', 'obsidian'],
      ['wait', 50],
      ['tick', 'a', 'One', ' ', 'rename'],
    ],
  ],
])('every edit stands, and can be undone, when %s', (_, hooks, steps) => play(new EditHistory(hooks, true), steps));

const STEPS = Array.from({ length: 60 }, (_, at) => at + 1);

test.each(['vim', 'slow disk'])(
  'so it is with a save by %s at any step of a move, an undo or a recovery',
  async (saver) => {
    for (const step of STEPS) {
      const rival = ['rivalAt', step, 'a', saver];
      await play(new EditHistory('counting', true), [rival, ['move', 'b', 'Mesh/x']]);
      await play(new EditHistory('counting', true), [['append', 'a'], ['wait', 50], rival, ['undo']]);
      await play(new EditHistory('counting', true), [['crashAt', 6, 10], ['append', 'a'], ['wait', 5], rival]);
    }
  },
);
