import { EventHistory } from '@flint/store/event-history';
import { brief } from '../../../../test/support/notes.ts';
import { Machine } from './machine.ts';

/** How programs write a file. The pauses are theirs. */
const WAYS_TO_SAVE = {
  obsidian(sim: Simulation, path: string, text: string) {
    sim.disk.write(path, '');
    sim.wait(0.5).disk.write(path, text);
  },
  'slow disk'(sim: Simulation, path: string, text: string) {
    sim.disk.write(path, '');
    sim.wait(500).disk.write(path, text);
  },
  chunks(sim: Simulation, path: string, text: string) {
    sim.disk.write(path, '');
    for (const chunk of text.match(/[\s\S]{1,23}/g) ?? []) sim.wait(30).disk.append(path, chunk);
  },
  vim(sim: Simulation, path: string, text: string) {
    if (sim.disk.has(path)) sim.disk.rename(path, `${path}~`);
    WAYS_TO_SAVE.obsidian(sim.wait(20), path, text);
    sim.disk.remove(`${path}~`);
  },
  sync(sim: Simulation, path: string, text: string) {
    const temporary = path.replace(/[^/]+$/, '.syncthing.$&.tmp');
    sim.disk.write(temporary, text);
    sim.wait(30).disk.rename(temporary, path);
  },
};
export const SAVERS = Object.keys(WAYS_TO_SAVE);

export const hook = (on: string, program: string, more = '') =>
  `[[hooks.${on}]]\nname = "${program}"\ncommand = "${program}"\n${more}\n`;

/** A Flint on the simulated machine, and the programs that people use on it. */
export class Simulation extends Machine {
  private taken = 0;
  private counter = 0;

  constructor(files: Record<string, string> = {}, config = '', programs = {}) {
    super();
    const { disk } = this;
    const edit = ({ event }, change: (text: string) => string) => {
      const text = disk.readText(event.payload.path);
      if (text) disk.write(event.payload.path, change(text));
    };
    const fresh = () => ++this.counter;
    Object.assign(this.programs, {
      *quick() {},
      *slow() {
        yield 3000;
      },
      *flaky({ run }) {
        yield 40;
        return run.attempt === 1 ? 1 : 0;
      },
      /** Triggers itself. */
      *append(job) {
        edit(job, (text) => `${text}Line ${fresh()}.\n`);
        yield 1;
      },
      ...programs,
    });
    disk.makeFolder('Mesh');
    for (const [path, text] of Object.entries({ 'flint.toml': '', 'flint-hooks.toml': config, ...files }))
      disk.write(path, text);
    this.wait(100);
  }

  save(path: string, text: string, saver = 'obsidian') {
    WAYS_TO_SAVE[saver](this, path, text);
    return this;
  }

  /** As a checkout: under the index's lock, each file is unlinked and made anew. `null` removes one. */
  gitWrites(files: Record<string, string | null>) {
    const { disk } = this;
    disk.write('.git/index.lock', '');
    for (const [path, text] of Object.entries(files)) {
      this.wait(1).disk.remove(path);
      if (text !== null) this.wait(0.2).disk.write(path, text);
    }
    this.wait(1).disk.write('.git/index.lock', String(this.time));
    disk.rename('.git/index.lock', '.git/index');
    return this;
  }

  /** Every event about a file, from the store. */
  history() {
    return new EventHistory(this.db).page({}, 1e6).events.filter(({ type }) => !type.startsWith('Runtime'));
  }

  /** Those since the last call, after giving every wait its time. */
  events(waitMs = 12_000) {
    const events = this.wait(waitMs).history().slice(this.taken);
    this.taken += events.length;
    return events;
  }

  briefs(waitMs?: number) {
    return this.events(waitMs).map(brief);
  }

  runsOf(name: string) {
    return this.runs.filter((run) => run.hook === name);
  }
}
