// `npm start`: the real runtime on a scratch Flint, with one edit made for you.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { BUILT_FLINT, scratchFlint } from './scratch-flint.mjs';

const TASK = 'Mesh/(Task) 001 Try Flint.md';
const task = (status) => `---\nstatus: ${status}\ntags: [demo]\n---\nChange the status or the tags above, and save.\n`;
const HOOKS = `[[hooks.StatusChanged]]
name = "on-status"
command = 'echo "$FLINT_NOTE_TITLE went from $FLINT_FROM to $FLINT_TO"'

[[hooks."Tag*"]]
name = "on-tag"
command = 'echo "$FLINT_EVENT $FLINT_TAG"'
`;

const flint = await scratchFlint('Demo');
flint.write(TASK, task('todo'));
flint.write('flint-hooks.toml', HOOKS);
console.log(`Made a scratch Flint in ${flint.root}, with these hooks:\n\n${HOOKS.replace(/^(?=.)/gm, '    ')}`);

const runtime = spawn(process.execPath, [BUILT_FLINT, 'runtime', 'start', '--foreground', flint.root], {
  env: flint.env,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const ended = once(runtime, 'close');
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => runtime.kill());

let hasFired = false;
for await (const line of createInterface({ input: runtime.stdout })) {
  console.log(line);
  if (line.startsWith('The runtime is running')) {
    console.log("\nChanging the task's status from todo to done:\n");
    flint.write(TASK, task('done'));
  } else if (!hasFired && line.includes('Hook on-status')) {
    hasFired = line.includes('exited with 0');
    if (hasFired && process.stdin.isTTY && process.stdout.isTTY) {
      console.log(`\nThe hook fired. Still watching: edit the status or tags in\n\n    ${join(flint.root, TASK)}\n`);
      console.log('Ctrl-C stops the runtime and removes the scratch Flint.\n');
    } else runtime.kill();
  }
}
await ended;
await flint.remove();
process.exitCode = hasFired ? 0 : 1;
