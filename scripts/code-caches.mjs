import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFlint } from './scratch-flint.mjs';

const HOOKS = `[[hooks.StatusChanged]]
command = "./hooks/stamp.cjs"
`;
const SCRIPT = `const { openFlint, readHookInput } = require('flint');
openFlint().then(({ notes }) => notes.set({ note: readHookInput().note.path, values: { stamped: true } }));
`;
const NOTE = '---\nstatus: todo\ntags: [a]\n---\n# A\n\n- [ ] See [[b]] and #c, *now*.\n';

/** Every start pays to read what these add, so they are only the commands that are run most. */
const TYPICAL_COMMANDS = [
  ['sync'],
  ['runtime', 'start'],
  ['note', 'set', 'a', 'status=done'],
  ['note', 'list'],
  ['runtime', 'wait'],
  ['events'],
];

/** Runs typical commands in a scratch Flint, and copies the code caches that they leave into `folder`. */
export async function makeCodeCaches(folder) {
  const scratch = await scratchFlint('Typical');
  try {
    scratch.write('flint-hooks.toml', HOOKS);
    scratch.write('hooks/stamp.cjs', SCRIPT);
    scratch.write('Mesh/a.md', NOTE);
    for (const command of TYPICAL_COMMANDS) await scratch.flint(...command);
    await scratch.flint('runtime', 'stop');
    const made = join(scratch.env.FLINT_HOME, 'cache');
    // Written anew, since only their owner may read the originals.
    for (const name of readdirSync(made)) writeFileSync(join(folder, name), readFileSync(join(made, name)));
  } finally {
    await scratch.remove();
  }
}
