import { KINDS } from '@flint/shards/kinds';
import { Session } from '@flint/shards/session';
import * as z from 'zod/mini';
import { flagOn, operation } from '../workspace/shared.ts';

/** `scripts` says whether mods' commands may run. */
const common = { kind: z.enum(['shard', 'mod']), scripts: flagOn };

/** An operation on the shards, or the mods, of the caller's Flint. `shape` is what its input has beside `common`. */
export function packageOperation<Shape extends z.core.$ZodShape, Result>(
  shape: Shape,
  run: (session: Session, input: z.output<z.ZodMiniObject<typeof common & Shape, z.core.$strict>>) => Promise<Result>,
) {
  return operation(z.strictObject({ ...common, ...shape }), (input, { root, reporter }) => {
    const { kind, scripts } = input as z.output<z.ZodMiniObject<typeof common>>;
    return run(new Session(root, KINDS[kind], reporter, scripts), input);
  });
}
