import { attempt } from '@flint/files/attempt';
import { OS } from '@flint/files/os';
import { prepareInputFile } from './input-file.ts';
import { type Launch, type Launched, launchDirectly } from './launch.ts';
import { isShellCommand, Launcher } from './launcher.ts';
import { preparePipes } from './pipes.ts';

const MOST_LAUNCHERS = 4;
const SPARE_LASTS_MS = 60_000;

/** A pool of launchers for one Flint's scripts. If none is free or none works, this process forks the script itself. */
export class Launchers {
  private readonly all = new Set<Launcher>();
  /** Whether a variable has a name that sh would drop on the way to a program, as an exported bash function has. */
  private readonly hasOddVariable = Object.keys(process.env).some((name) => !/^[a-z_]\w*$/i.test(name));
  private isUsable = OS === 'linux';
  private readonly sweeper = setInterval(() => this.retireSpares(), SPARE_LASTS_MS).unref();

  constructor(private readonly root: string) {}

  /** Starts a launcher ahead of the first script. */
  warmUp(): void {
    if (this.all.size === 0) this.add();
  }

  get hasIdle(): boolean {
    return [...this.all].some(({ state }) => state === 'idle');
  }

  launch(launch: Launch): Launched {
    // A launcher can add variables, but not take away its own.
    const removesVariable = Object.keys(launch.env).some(
      (name) => launch.env[name] === undefined && name in process.env,
    );
    if (this.hasOddVariable && !isShellCommand(launch.argv)) return launchDirectly(launch);
    const idle = !removesVariable && [...this.all].find(({ state }) => state === 'idle');
    setImmediate(() => (idle ? prepareStreams() : this.add()));
    return idle ? idle.launch(launch) : launchDirectly(launch);
  }

  close(): void {
    this.isUsable = false;
    clearInterval(this.sweeper);
    for (const launcher of this.all) this.retire(launcher);
  }

  private add(): void {
    if (!this.isUsable || this.all.size >= MOST_LAUNCHERS) return;
    try {
      prepareStreams();
      const launcher: Launcher = new Launcher(this.root, (hasWorked) => {
        this.all.delete(launcher);
        this.isUsable &&= hasWorked;
      });
      this.all.add(launcher);
    } catch {
      // The system is out of processes or files, which the next script's run will report.
    }
  }

  private retireSpares(): void {
    for (const launcher of [...this.all].slice(1)) {
      if (launcher.state === 'idle' && performance.now() - launcher.usedAt > SPARE_LASTS_MS) this.retire(launcher);
    }
  }

  private retire(launcher: Launcher): void {
    this.all.delete(launcher);
    launcher.close();
  }
}

/** Opens the next script's input and output before its event comes. If that fails, its run will say why. */
function prepareStreams(): void {
  attempt(prepareInputFile);
  attempt(preparePipes);
}
