import fc from 'fast-check';
import { EDIT_HOOKS, EditHistory } from './edit-history.ts';
import { History } from './history.ts';
import { SAVERS } from './simulation.ts';

const HOUR = 3_600_000;
const pick = fc.constantFrom;
const call = (weight: number, name: keyof History | keyof EditHistory, ...args) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(name), ...args),
});

const folder = pick('Mesh/x', 'Mesh/y');
const path = pick('Mesh/a.md', 'Mesh/b.md', 'Mesh/c.md', 'Mesh/x/a.md', 'Mesh/y/d.md');
const status = pick('todo', 'doing', 'done');
const readingStep = fc.oneof(
  call(12, 'save', path, status, fc.subarray(['p', 'q']), fc.boolean(), pick(...SAVERS)),
  call(10, 'wait', pick(1, 20, 350, 1200, 5000)),
  call(3, 'command', path, status),
  call(4, 'move', path, path),
  call(2, 'syncMove', path, path),
  call(2, 'remove', path),
  call(1, 'moveFolder', folder, folder),
  call(2, 'rebase', fc.uniqueArray(path, { maxLength: 3 }), status),
  call(2, 'crashIn', pick(0, 3, 40, 400), pick(10, 2000)),
  call(1, 'loseHints', fc.integer({ min: 1, max: 6 })),
  call(1, 'moveClock', pick(-HOUR, HOUR, 40 * 24 * HOUR)),
  call(1, 'slowDisk', pick(0.01, 3)),
);

const task = pick('a', 'b', 'c');
const anyNote = pick('a', 'b', 'c', 'Log');
const saver = pick('obsidian', 'rename', 'slow disk', 'vim');
const typist = fc.oneof(pick('append'), saver);
const upTo = (max: number) => fc.noBias(fc.integer({ min: 1, max }));
const editingStep = fc.oneof(
  call(8, 'setStatus', task, status, saver),
  call(8, 'wait', pick(1, 3, 10, 50, 1200, 5000, 60_000)),
  call(3, 'tick', task, pick('One', 'Two'), pick('x', ' '), saver),
  call(1, 'setDue', task, pick(1000, 3000), saver),
  call(2, 'type', anyNote, typist),
  call(1, 'moveByHand', pick('Mesh', 'Mesh/x')),
  call(3, 'append', anyNote),
  call(2, 'move', pick('a', 'b'), pick('Mesh', 'Mesh/x', 'Mesh/y/z')),
  call(2, 'undo'),
  call(5, 'crashAt', upTo(30), pick(10, 2000)),
  call(8, 'rivalAt', upTo(150), anyNote, typist),
);

/** A failure is shrunk, and printed as the body of a test. */
const historiesOf = (Kind, settings, step) =>
  fc.tuple(settings, fc.array(step, { maxLength: 16, size: 'max' })).map(([given, steps]) => {
    const written = (args: unknown[]) => args.map((arg) => JSON.stringify(arg)).join(', ');
    return {
      async play() {
        const history = new Kind(...given);
        for (const [name, ...args] of [['begin'], ...steps, ['check']]) await history[name](...args);
      },
      [fc.toStringMethod]: () =>
        [
          `\nconst history = new ${Kind.name}(${written(given)});`,
          ...[['begin'], ...steps, ['check']].map(([name, ...args]) => `await history.${name}(${written(args)});`),
        ].join('\n'),
    };
  });

const HISTORIES = {
  reading: historiesOf(
    History,
    fc.tuple(pick('plain', 'plain', 'plain', 'retried', 'retried', 'merged', 'merged', 'looping')),
    readingStep,
  ),
  editing: historiesOf(EditHistory, fc.tuple(pick(...Object.keys(EDIT_HOOKS)), pick(true, true, false)), editingStep),
};

/** Each kind plays half of the histories. */
export function checkHistories(kind: keyof typeof HISTORIES) {
  const { HISTORIES: count = 1000, SEED = 20261220 } = process.env;
  return fc.assert(
    fc.asyncProperty(HISTORIES[kind], (history) => history.play()),
    { numRuns: Number(count) / 2, seed: Number(SEED), includeErrorInReport: true },
  );
}
