import { KINDS } from '@flint/shards/kinds';
import { Session } from '@flint/shards/session';
import * as z from 'zod/mini';
import { type Checked, operation } from '../operation.ts';
import { flagOn } from '../workspace/shared.ts';

/** `scripts` says whether mods' commands may run. */
const common = { kind: z.enum(['shard', 'mod']), scripts: flagOn };

/** An operation on the shards, or the mods, of the caller's Flint. `shape` is what its input has beside `common`. */
export function packageOperation<Shape extends z.core.$ZodShape, Result>(
  shape: Shape,
  run: (session: Session, input: Checked<typeof common & Shape>) => Promise<Result>,
) {
  return operation<typeof common & Shape, Result>({ ...common, ...shape }, (input, { root, reporter }) => {
    const { kind, scripts } = input as Checked<typeof common>;
    return run(new Session(root, KINDS[kind], reporter, scripts), input);
  });
}
