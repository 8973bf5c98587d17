import fc from 'fast-check';
import { History } from './history.ts';
import { SAVERS } from './simulation.ts';

const HOUR = 3_600_000;
const folder = fc.constantFrom('Mesh/x', 'Mesh/y');
const path = fc.constantFrom('Mesh/a.md', 'Mesh/b.md', 'Mesh/c.md', 'Mesh/x/a.md', 'Mesh/y/d.md');
const status = fc.constantFrom('todo', 'doing', 'done');
const call = (weight: number, name: keyof History, ...args) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(name), ...args),
});
const step = fc.oneof(
  call(12, 'save', path, status, fc.subarray(['p', 'q']), fc.boolean(), fc.constantFrom(...SAVERS)),
  call(10, 'wait', fc.constantFrom(1, 20, 350, 1200, 5000)),
  call(3, 'command', path, status),
  call(4, 'move', path, path),
  call(2, 'syncMove', path, path),
  call(2, 'remove', path),
  call(1, 'moveFolder', folder, folder),
  call(2, 'rebase', fc.uniqueArray(path, { maxLength: 3 }), status),
  call(2, 'crashIn', fc.constantFrom(0, 3, 40, 400), fc.constantFrom(10, 2000)),
  call(1, 'loseHints', fc.integer({ min: 1, max: 6 })),
  call(1, 'moveClock', fc.constantFrom(-HOUR, HOUR, 40 * 24 * HOUR)),
  call(1, 'slowDisk', fc.constantFrom(0.01, 3)),
);

/** Random histories. A failure is shrunk, and printed as the body of a test. */
const histories = fc
  .tuple(
    fc.constantFrom('plain', 'plain', 'plain', 'retried', 'retried', 'merged', 'merged', 'looping'),
    fc.array(step, { maxLength: 16, size: 'max' }),
  )
  .map(([hooks, steps]) => ({
    play() {
      const history = new History(hooks);
      for (const [name, ...args] of steps) history[name](...args);
      history.check();
    },
    [fc.toStringMethod]: () =>
      [
        `\nconst history = new History('${hooks}');`,
        ...steps.map(([name, ...args]) => `history.${name}(${args.map((arg) => JSON.stringify(arg)).join(', ')});`),
        'history.check();\n',
      ].join('\n'),
  }));

/** Plays one half of the histories. */
export function checkHistories(half: 0 | 1) {
  const { HISTORIES = 2000, SEED = 20261220 } = process.env;
  fc.assert(
    fc.property(histories, (history) => history.play()),
    { numRuns: Number(HISTORIES) / 2, seed: Number(SEED) + half, includeErrorInReport: true },
  );
}
