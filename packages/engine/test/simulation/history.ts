import assert from 'node:assert/strict';
import { replay } from '../../../../test/support/replay.ts';
import { hook, Simulation } from './simulation.ts';

const HOOKS = {
  plain: hook('"*"', 'quick', 'concurrency = 3'),
  retried:
    hook('StatusChanged', 'flaky', 'retries = 2\nconcurrency = 2') + hook('FileChanged', 'slow', 'concurrency = 4'),
  merged: hook('FileChanged', 'quick', 'debounce = 2') + hook('"*"', 'flaky', 'batch = true\nretries = 1'),
  looping: hook('FileChanged', 'append') + hook('StatusChanged', 'quick'),
};
/** Long enough for the routine scan, which makes up for lost hints. */
const RESCAN_MS = 64_000;

interface Note {
  /** Which note it truly is. The runtime does not know this key. */
  who: number;
  rev: number;
  hasId: boolean;
  status: string;
  tags: string[];
}

const textOf = ({ who, rev, hasId, status, tags }: Note) =>
  `---\n${hasId ? `id: note-${who}\n` : ''}who: ${who}\nrev: ${rev}\nstatus: ${status}\ntags: [${tags}]\n---\nThis is the body of note ${who}.\n`;

/**
 * Things that people and programs do to a Flint, and the promise that must hold afterwards. It keeps its own account
 * of what really happened. A step that makes no sense where it stands does nothing, so any part of a script is one.
 */
export class History {
  private readonly sim: Simulation;
  private readonly notes = new Map<string, Note>();
  /** Each state that a note has really had, as `who rev`. */
  private readonly states = new Map<string, Note>();
  private readonly ended = new Set<number>();
  private readonly crashes: number[] = [];
  private count = 0;
  private needsRescan = false;

  constructor(private readonly hooks: keyof typeof HOOKS) {
    this.sim = new Simulation({ '.git/index': '' }, HOOKS[hooks]);
  }

  begin() {
    return this.sim.start();
  }

  async save(path: string, status: string, tags: string[], hasId: boolean, saver: string) {
    await this.sim.save(path, textOf(this.edit(path, { status, tags, hasId })), saver);
  }

  async command(path: string, status: string) {
    if (this.notes.has(path)) await this.sim.flintWrites(path, textOf(this.edit(path, { status })));
  }

  move(from: string, to: string) {
    const note = this.notes.get(from);
    if (!note || from === to) return;
    this.forget(to);
    this.sim.disk.rename(from, to);
    this.notes.set(to, note).delete(from);
  }

  /** As a sync service moves: the copy first. */
  async syncMove(from: string, to: string) {
    const note = this.notes.get(from);
    if (!note || this.notes.has(to)) return;
    await this.sim.save(to, this.sim.disk.readText(from), 'sync');
    await this.sim.wait(100);
    this.sim.disk.remove(from);
    this.notes.set(to, note).delete(from);
  }

  remove(path: string) {
    this.forget(path);
    this.sim.disk.remove(path);
  }

  moveFolder(from: string, to: string) {
    if (!this.sim.disk.has(from) || this.sim.disk.has(to)) return;
    this.sim.disk.rename(from, to);
    for (const [path, note] of [...this.notes])
      if (path.startsWith(`${from}/`)) this.notes.set(path.replace(from, to), note).delete(path);
  }

  /** Git passes through a state that was never meant, as in a rebase, on its way to the new status. */
  async rebase(paths: string[], status: string) {
    const there = paths.filter((path) => this.notes.has(path));
    const all = (text: (path: string) => string) => Object.fromEntries(there.map((path) => [path, text(path)]));
    this.sim.disk.makeFolder('.git/rebase-merge');
    await this.sim.gitWrites(all((path) => textOf({ ...this.notes.get(path), rev: 0, status: 'passing' })));
    await this.sim.wait(200);
    await this.sim.gitWrites(all((path) => textOf(this.edit(path, { status }))));
    this.sim.disk.remove('.git/rebase-merge');
  }

  async wait(ms: number) {
    await this.sim.wait(ms);
  }

  loseHints(count: number) {
    this.sim.hintsToLose = count;
    this.needsRescan = true;
  }

  crashIn(ms: number, downMs: number) {
    this.sim.after(ms, () => {
      this.crashes.push(this.sim.time);
      this.sim.crash();
      this.sim.after(downMs, () => this.sim.boot());
    });
  }

  moveClock(ms: number) {
    this.sim.dateOffset += ms;
  }

  slowDisk(ms: number) {
    this.sim.lookMs = ms;
  }

  async check() {
    const { sim } = this;
    sim.hintsToLose = 0;
    sim.lookMs = 0.01;
    await sim.wait(this.needsRescan ? RESCAN_MS : 6000);
    await sim.start();
    // Loops end: there comes a time when nothing is queued and nothing new is found.
    const deadline = sim.time + 300_000;
    for (let seq = -1; seq !== sim.store.events.lastSeq(); ) {
      assert.ok(sim.time < deadline, 'the hooks never came to rest');
      seq = sim.store.events.lastSeq();
      await sim.until(() => !sim.store.queue.hasPending());
      await sim.wait(5000);
    }
    const events = sim.history();
    assert.deepEqual(
      replay(events),
      new Map([...this.notes].map(([path, { status, tags }]) => [path, { status, tags }])),
    );
    assert.deepEqual(
      sim.problems.filter((kind) => kind !== 'failed-run' && (kind !== 'loop' || this.hooks !== 'looping')),
      [],
    );
    this.checkRealChanges(events);
    this.checkRuns(events);
    sim.discard();
  }

  /** No event lacks a real change: none shows half a save, a step of git's, or an old state again. */
  private checkRealChanges(events) {
    const latest = new Map<number, number>();
    for (const { type, payload } of events) {
      const { who, rev, status } = payload.frontmatter;
      const what = `${type} ${payload.path} ${JSON.stringify(payload.frontmatter)}`;
      assert.equal(this.states.get(`${who} ${rev}`)?.status, status ?? 'none', `never a real state: ${what}`);
      assert.equal(payload.frontmatterError, undefined, what);
      // A move whose hint is lost without notice is a deletion, until a scan finds the note.
      if (type === 'FileDeleted' && payload.frontmatter.id && !this.needsRescan)
        assert.ok(this.ended.has(who), `never deleted: ${what}`);
      if (type !== 'FileChanged') continue;
      assert.ok(rev >= (latest.get(who) ?? 0), `an old state: ${what}`);
      latest.set(who, rev);
    }
  }

  /** Each event reaches its hooks; one note's runs keep their order; only a failure or a crash repeats one. */
  private checkRuns(events) {
    const seqOf = new Map(events.map(({ id, seq }) => [id, seq]));
    const delivered = new Set(
      this.sim.runs.flatMap((run) => (run.exit === 0 ? run.events.map(({ id }) => `${run.hook} ${id}`) : [])),
    );
    for (const { id, runs } of events) {
      for (const { hook, outcome } of runs) {
        const isExcused =
          outcome === 'superseded' || outcome === 'failed' || (outcome === 'looped' && hook === 'append');
        assert.ok(isExcused || delivered.has(`${hook} ${id}`), `${hook} never got ${id}: ${outcome}`);
      }
    }
    const last = new Map();
    const lines = linesOf(events);
    for (const run of this.sim.runs.filter(({ event }) => seqOf.has(event.id))) {
      const key = `${run.hook} ${lines.get(run.event.id)}`;
      const before = last.get(key);
      last.set(key, run);
      if (!before) continue;
      const hasCrashed = this.crashes.some((time) => time >= before.startedAt && time <= run.startedAt);
      assert.ok(hasCrashed || before.endedAt <= run.startedAt, `two runs at once for ${key}`);
      const isRepeat = run.event.id === before.event.id && (hasCrashed || before.exit !== 0);
      assert.ok(isRepeat || seqOf.get(run.event.id) > seqOf.get(before.event.id), `out of order or twice: ${key}`);
    }
  }

  private edit(path: string, change: Partial<Note>) {
    const old = this.notes.get(path);
    const note = {
      ...old,
      ...change,
      who: old?.who ?? ++this.count,
      rev: (old?.rev ?? 0) + 1,
      hasId: old?.hasId ?? change.hasId,
    };
    this.notes.set(path, note);
    this.states.set(`${note.who} ${note.rev}`, note);
    return note;
  }

  private forget(path: string) {
    this.ended.add(this.notes.get(path)?.who);
    this.notes.delete(path);
  }
}

/** For each event, the first event of the same note. */
function linesOf(events) {
  const [byPath, byEvent] = [new Map(), new Map()];
  for (const { id, type, payload } of events) {
    if (type === 'FileCreated') byPath.set(payload.path, id);
    if (type === 'FileRenamed') byPath.set(payload.path, byPath.get(payload.oldPath));
    byEvent.set(id, byPath.get(payload.path));
  }
  return byEvent;
}
