import { vi } from 'vitest';

/** These commands hand over their streams, or run until they are ended. */
const NEEDS_A_PROCESS = /^(?:agent|server|completion|helper|-.*)$/;
const FLAGS_THAT_NEED_ONE = ['-', '-f', '--follow', '--foreground'];

class Exit extends Error {}

let isBusy = false;

/** A process has one current folder and one environment, so it can run only one command at a time. */
export function canRunInProcess(args: string[]) {
  if (isBusy || process.env.ONLY_BINARY) return false;
  return !NEEDS_A_PROCESS.test(args[0] ?? '-') && !args.some((arg) => FLAGS_THAT_NEED_ONE.includes(arg));
}

/** Runs a `flint` command in the test's own process, which takes a fraction of the time of a start of the binary. */
export async function runInProcess(args: string[], cwd: string, env: object) {
  isBusy = true;
  const output = { stdout: '', stderr: '' };
  const spies = [
    ...(['stdout', 'stderr'] as const).map((stream) =>
      vi.spyOn(process[stream], 'write').mockImplementation((text) => {
        output[stream] += text;
        return true;
      }),
    ),
    vi.spyOn(process, 'exit').mockImplementation((code) => {
      process.exitCode = code;
      throw new Exit();
    }),
  ];
  const before = { cwd: process.cwd(), env: { ...process.env }, argv: process.argv };
  try {
    const { createProgram } = await import('../../apps/cli/src/program.ts');
    const { reportFailure } = await import('../../apps/cli/src/perform.ts');
    enter({ cwd, env, argv: [process.execPath, 'flint', ...args] });
    await (await createProgram(args[0]))
      .parseAsync(process.argv)
      .catch((error) => error instanceof Exit || reportFailure(error));
    return { code: Number(process.exitCode ?? 0), ...output };
  } finally {
    enter(before);
    for (const spy of spies) spy.mockRestore();
    process.exitCode = undefined;
    isBusy = false;
  }
}

function enter({ cwd, env, argv }) {
  process.chdir(cwd);
  process.argv = argv;
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
}
