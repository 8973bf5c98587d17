import { vi } from 'vitest';
import { Folder, Sandbox } from '../../../test/support/sandbox.ts';
import { createProgram } from '../src/program.ts';
import { reportFailure } from '../src/report-failure.ts';

/** These commands start no runtime and read no input, so they need no process of their own. */
const IN_PROCESS = /^(?:init|sync|list|(?:un)?register|registry|workspace|connection|resolve|shard|mod|export|import)$/;

let isBusy = false;

/**
 * Runs a command in the test's own process, which takes a fraction of the time. The built binary runs it instead if
 * `options` are given, even empty ones, or if another command is running, since a process has one current folder.
 */
async function run(this: Folder, args: string[], options?: object) {
  if (options || isBusy || !IN_PROCESS.test(args[0])) return Folder.prototype.run.call(this, args, options);
  const output = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => {
      output[stream] += text;
      return true;
    }),
  );
  const [cwd, env] = [process.cwd(), { ...process.env }];
  isBusy = true;
  try {
    enter(this.root, this.env);
    vi.stubGlobal('FLINT_VERSION', '0.0.0');
    await createProgram(args[0]).parseAsync(args, { from: 'user' }).catch(reportFailure);
    return { code: Number(process.exitCode ?? 0), ...output };
  } finally {
    enter(cwd, env);
    for (const spy of spies) spy.mockRestore();
    vi.unstubAllGlobals();
    process.exitCode = undefined;
    isBusy = false;
  }
}

function enter(folder: string, env: object) {
  process.chdir(folder);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
}

export class QuickSandbox extends Sandbox {
  override run = run;

  override folder(relative: string, files = {}) {
    return Object.assign(super.folder(relative, files), { run });
  }
}

/** The same folder, with every command run by the built binary. */
export function viaBinary({ root, env }: Folder) {
  return new Folder(root, env);
}
