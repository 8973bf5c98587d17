// The runtime at rest and under load.
import { setTimeout as sleep } from 'node:timers/promises';
import { cpuSeconds, median, megabytes, repeat, run, timed } from './measure.mjs';

/** Each save changes a status: FileChanged, StatusChanged and FieldChanged. */
const EVENTS_PER_SAVE = 3;
const IDLE_SECONDS = 180;
const RUNS = 1000;

/** Percent of one core, over a time that includes the routine rescans. */
export function idleCpu(vault) {
  return vault.withRuntime('true', '', async (pid) => {
    await sleep(5000);
    const before = cpuSeconds(pid);
    await sleep(IDLE_SECONDS * 1000);
    return (100 * (cpuSeconds(pid) - before)) / IDLE_SECONDS;
  });
}

/** The runtime is frozen while the notes are written, so that they really change at once and the kernel's queue overflows. */
export function flood(vault) {
  return vault.withRuntime(vault.bell.command, 'batch = true', async (pid) => {
    const rounds = await repeat(3, async () => {
      const expected = (await vault.status()).eventCount + vault.notes * EVENTS_PER_SAVE;
      process.kill(pid, 'SIGSTOP');
      vault.saveMany(vault.notes);
      vault.bell.rings.length = 0;
      const answers = [];
      const storedMs = await timed(async () => {
        process.kill(pid, 'SIGCONT');
        for (let count = 0; count < expected; ) {
          answers.push(await timed(async () => ({ eventCount: count } = await vault.status())));
        }
      });
      await vault.flint('runtime', 'wait');
      return { storedMs, slowestStatusMs: Math.max(...answers), batchRuns: vault.bell.rings.length };
    });
    const worst = (key) => Math.max(...rounds.map((round) => round[key]));
    return {
      storedMs: median(rounds.map(({ storedMs }) => storedMs)),
      slowestStatusMs: worst('slowestStatusMs'),
      batchRuns: worst('batchRuns'),
    };
  });
}

/** One run after another, against a Node process that does nothing else. */
export function runsPerSecond(vault) {
  const { bell } = vault;
  const rate = async (act) => {
    bell.rings.length = 0;
    await act();
    await bell.untilRings(RUNS);
    return (1000 * (RUNS - 1)) / (bell.rings[RUNS - 1] - bell.rings[0]);
  };
  const bareLoop = `let left = ${RUNS};
    const next = () => left-- && require('child_process').spawn(process.argv[1], { shell: true, stdio: 'ignore' }).on('exit', next);
    next();`;
  return vault.withRuntime(bell.command, '', async () => {
    const rounds = await repeat(3, async () => {
      await vault.flint('runtime', 'pause');
      vault.saveMany(RUNS);
      await sleep(2000);
      const flint = await rate(() => vault.flint('runtime', 'resume'));
      return { flint, bare: await rate(() => run(process.execPath, ['-e', bareLoop, bell.command])) };
    });
    return { flint: median(rounds.map(({ flint }) => flint)), bare: median(rounds.map(({ bare }) => bare)) };
  });
}

/** Memory and disk after each 50,000 of 200,000 edits. */
export function endurance(vault) {
  return vault.withRuntime('true', 'batch = true', (pid) =>
    repeat(4, async () => {
      for (let edits = 0; edits < 50_000; edits += vault.notes) {
        vault.saveMany(vault.notes);
        await vault.flint('runtime', 'wait');
      }
      const busyMemory = megabytes(pid);
      // Until then the figure is mostly garbage that V8 has not yet collected.
      await sleep(30_000);
      return {
        busyMemory,
        memory: megabytes(pid),
        database: vault.stateMegabytes('state.db'),
        log: vault.stateMegabytes('runtime.log'),
      };
    }),
  );
}
