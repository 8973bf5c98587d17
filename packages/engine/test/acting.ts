import { RunHistory } from '@flint/store/run-history';
import { Simulation } from './simulation/simulation.ts';

/** A simulation with the commands that show and steer runs. */
export class Acting extends Simulation {
  /** As `flint hooks runs`. */
  recordedRuns(filter = {}) {
    return new RunHistory(this.db).page(filter, 1000).runs;
  }

  /** Writes the files at one moment, and waits for all that follows from them. */
  write(files: Record<string, string>) {
    for (const [path, text] of Object.entries(files)) this.disk.write(path, text);
    return this.wait(12_000);
  }

  read(path: string) {
    return this.disk.readText(path);
  }

  /** As `flint hooks retry`. Gives the new attempt once it has ended. */
  async retry(id: number) {
    const [attempt] = new RunHistory(this.db).repeat(() => [id]);
    this.engine.lookAtQueue();
    await this.waitForRuntime();
    return new RunHistory(this.db).get(attempt.id);
  }

  resume({ discard = false } = {}) {
    this.engine.resume(discard);
    this.stepSoon();
    return this.wait(12_000);
  }
}
