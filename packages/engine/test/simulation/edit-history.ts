import assert from 'node:assert/strict';
import { perform } from '@flint/edits/perform';
import { planMoveInto } from '@flint/edits/plan/moves';
import { planText } from '@flint/edits/plan/update';
import { recoverNotes } from '@flint/edits/recovery';
import { undo } from '@flint/edits/undo/undo';
import { parseNote } from '@flint/notes/frontmatter';
import { LinkResolver } from '@flint/notes/link-resolver';
import { findLinks } from '@flint/notes/markdown/links';
import { replay } from '../../../../test/support/replay.ts';
import { Simulation, WAYS_TO_SAVE } from './simulation.ts';

const on = (event: string, name: string, more: string, ...actions: string[]) =>
  `[[hooks.${event}]]\nname = "${name}"\n${more}\nactions = [${actions}]\n`;
/** Each line that a hook adds names the hook and the event, so it can be counted. */
const line = (hook: string, action: string, more = '') => `{ ${action} = "- ${hook} {{ event.id }}."${more} }`;
const TO_LOG = ', note = "Mesh/Log.md"';
const NOT_C = 'path = ["a.md", "b.md"]';

const COUNTING = on(
  'StatusChanged',
  'count',
  '',
  `{ set = { count = "{{ frontmatter.count | plus: 1 }}", size = "{{ note.body | split: 'The end' | first | size }}" } }`,
  line('count', 'append', TO_LOG),
);
const FILING = on(
  'StatusChanged',
  'file',
  `matcher = { ${NOT_C} }`,
  '{ move = "Mesh/{{ to }}" }',
  line('file', 'append'),
  '{ unset = "draft" }',
);
const TICKING = on(
  'TaskChanged',
  'tick',
  '',
  line('tick', 'prepend'),
  line('ticks', 'append', ', note = "Mesh/New/Ticks.md"'),
);
const TIMERS =
  on('StatusChanged', 'stood', 'for = 2', line('stood', 'append'), '{ add = { tags = "stood" } }') +
  on('DateReached', 'due', 'matcher = { field = "due" }', line('due', 'append', TO_LOG)) +
  on('Schedule', 'cron', 'cron = "1 9 * * *"', line('cron', 'append', TO_LOG));

export const EDIT_HOOKS = {
  counting: COUNTING + TICKING,
  filing: FILING + TIMERS,
  all: COUNTING + FILING + TICKING + TIMERS,
};

const textOf = (head: string, links: string) =>
  `---\n${head}status: todo\ndue: 2030-01-01\ndraft: of some length\n---\n${links}\n\n- [ ] One\n- [ ] Two\n\nThe end.\n`;
/** Flint moves a and b. A person moves c. */
const FIRST_VAULT = {
  a: textOf('id: a\n', 'A knows [[Mesh/b]].'),
  b: textOf('', 'B knows [a](a.md).'),
  c: textOf('id: c\n', 'C knows [[Mesh/a]] and [[b]].'),
  Log: '# Log\n\nThe start.\n',
};
const FIRST_FILES = Object.entries(FIRST_VAULT).map(([name, text]) => [`Mesh/${name}.md`, text]);
type Name = keyof typeof FIRST_VAULT;

/**
 * People, other programs and Flint edit the same notes, with crashes and rival writes between any two of Flint's steps.
 * `expected` is the vault with only the edits that are not Flint's. A step that makes no sense where it stands does nothing.
 */
export class EditHistory {
  private readonly sim: Simulation;
  private readonly expected = { ...FIRST_VAULT };
  private readonly commands = [];
  /** The notes that another program is in the middle of saving. */
  private readonly saving = new Set<Name>();
  private interruptions = [];
  private folderOfC = 'Mesh';
  private count = 0;

  constructor(hooks: keyof typeof EDIT_HOOKS, namesWriters: boolean) {
    this.sim = new Simulation(Object.fromEntries(FIRST_FILES), EDIT_HOOKS[hooks]);
    this.sim.namesWriters = namesWriters;
    this.sim.beforeStep = (process, kind) => {
      const due = this.interruptions.filter((each) => each.kinds.includes(kind) && --each.steps === 0);
      this.interruptions = this.interruptions.filter((each) => !due.includes(each));
      for (const { happen } of due) happen(process);
    };
  }

  begin() {
    return this.sim.start();
  }

  wait(ms: number) {
    return this.sim.wait(ms);
  }

  setStatus(name: Name, status: string, saver: string) {
    this.save(name, saver, (text) => text.replace(/^status: .*/m, `status: ${status}`));
  }

  setDue(name: Name, inMs: number, saver: string) {
    const due = new Date(this.sim.clock.wall() + inMs).toISOString().replace(/\.\d+/, '');
    this.save(name, saver, (text) => text.replace(/^due: .*/m, `due: ${due}`));
  }

  tick(name: Name, box: string, mark: string, saver: string) {
    this.save(name, saver, (text) => text.replace(new RegExp(`- \\[.\\] ${box}`), `- [${mark}] ${box}`));
  }

  type(name: Name, saver: string) {
    const typed = `Typed ${++this.count}.\n`;
    this.save(name, saver, (text) =>
      saver === 'append' ? text + typed : text.replace(/^The (?:end|start)/m, `${typed}$&`),
    );
  }

  moveByHand(folder: string) {
    const from = this.pathOf('c');
    if (this.saving.has('c') || folder === this.folderOfC) return;
    this.sim.disk.rename(from, `${folder}/c.md`);
    this.folderOfC = folder;
  }

  /** Each of these three starts a `flint` command, and does not wait for it. */
  append(name: Name) {
    const key = `command ${++this.count}`;
    const plan = (places) => planText(places, name, (text) => `${text}- ${key}.\n`);
    this.commands.push(
      Object.assign(
        this.sim.launch((session) => perform(session, plan, key)),
        { key },
      ),
    );
  }

  move(name: Name, folder: string) {
    const plan = (places) => planMoveInto(places, name, { path: folder });
    this.commands.push(this.sim.launch((session) => perform(session, plan)));
  }

  undo() {
    this.commands.push(this.sim.launch((session) => undo(session, {})));
  }

  /** Kills the process of Flint's that is about to make the `steps`th change from now. A daemon is started again. */
  crashAt(steps: number, downMs: number) {
    const happen = (process) => {
      process.kill();
      this.sim.after(downMs, () => this.sim.boot());
    };
    this.interruptions.push({ steps, kinds: ['change', 'guarded', 'overwrite'], happen });
  }

  /** Another program writes just before the `steps`th look or change that Flint makes from now. */
  rivalAt(steps: number, name: Name, saver: string) {
    this.interruptions.push({ steps, kinds: ['look', 'change'], happen: () => this.type(name, saver) });
  }

  async check() {
    const { sim } = this;
    await this.settle();
    this.interruptions = [];
    await this.settle();
    await sim.command(({ world }) => recoverNotes('/flint', world));
    await this.settle();
    const vault = this.vault();
    const stateOf = (text: string) => {
      const { status = null, tags = [] } = parseNote(text).frontmatter;
      return { status, tags };
    };
    const statesOf = (texts: [string, string][]) => new Map(texts.map(([path, text]) => [path, stateOf(text)]));
    const ofNotes = sim.history().filter(({ type }) => type !== 'Schedule' && type !== 'DateReached');
    assert.deepEqual(replay(ofNotes, statesOf(FIRST_FILES)), statesOf(Object.entries(vault)));
    this.checkNothingIsLost(vault);
    this.checkEachEditOnce(vault);
    this.checkTemplatesWereFresh();
    sim.crash();
    await this.undoAll();
    sim.discard();
  }

  /** Waits for commands, saves, runs and timers, all but the schedule. */
  private async settle() {
    const { sim } = this;
    await sim.until(() => this.saving.size === 0 && this.commands.every(({ isOver }) => isOver()));
    const deadline = sim.time + 300_000;
    for (let seq = -1; seq !== sim.store.events.lastSeq() || !sim.daemon; ) {
      assert.ok(sim.time < deadline, 'the hooks never came to rest');
      seq = sim.store.events.lastSeq();
      sim.boot();
      await sim.until(() => !sim.store.queue.hasPending());
      await sim.wait(4500);
    }
  }

  private checkNothingIsLost(vault: Record<string, string>) {
    for (const [name, expected] of Object.entries(this.expected)) {
      const text = vault[this.pathOf(name)] ?? '';
      assert.ok(!/[\v\0]/.test(text) && !parseNote(text).error, `${name} is garbled: ${JSON.stringify(text)}`);
      const resolver = new LinkResolver(Object.keys(vault));
      for (const { target } of findLinks(parseNote(text).body))
        assert.ok(resolver.resolve(target, this.pathOf(name)), `${name} has a dead link to ${target}`);
      const theirs = (all: string) => all.match(/^(?:Typed .*|status: .*|due: .*|- \[.\] .*|The .*)$/gm);
      assert.deepEqual(theirs(text), theirs(expected), `${name} has lost what another program wrote:\n${text}`);
    }
  }

  /** An edit's line is there once if its action or command succeeded, unless it was undone; and never otherwise. */
  private checkEachEditOnce(vault: Record<string, string>) {
    const { sim } = this;
    const standing = sim.journalDb.all('SELECT key, undone_by FROM operations WHERE key IS NOT NULL');
    const isUndone = (...parts: string[]) =>
      standing.some(({ key, undone_by }) => undone_by !== null && parts.every((part) => key.includes(part)));
    const lines = Object.values(vault).flatMap((text) => text.match(/^- \w+ [\w-]+\.$/gm) ?? []);
    const expect = (text: string, times: number[]) => {
      const found = lines.filter((each) => each === text).length;
      assert.ok(times.includes(found), `"${text}" is there ${found} times, not ${times.join(' or ')}`);
    };
    for (const text of lines) expect(text, [1]);
    for (const { key, result, error } of this.commands.filter(({ key }) => key)) {
      const isInJournal = standing.some((operation) => operation.key === key);
      assert.ok(result ? isInJournal : !(error && isInJournal), `the journal and ${key} disagree`);
      expect(`- ${key}.`, [isInJournal && !standing.some((each) => each.key === key && each.undone_by) ? 1 : 0]);
    }
    for (const { error } of this.commands) assert.match(error?.code ?? 'busy', /busy|not_found/, error?.stack);
    const counts = new Map<string, number>();
    for (const { id, runs, payload } of sim.history()) {
      for (const { hook, outcome } of runs) {
        if (outcome === 'cancelled' || outcome === 'superseded') continue;
        assert.equal(
          outcome,
          'ok',
          `${hook} for ${id}: ${sim.runs.findLast((run) => run.hook === hook && run.event.id === id)?.summary}`,
        );
        for (const name of hook === 'tick' ? ['tick', 'ticks'] : [hook])
          expect(`- ${name} ${id}.`, isUndone(`"${hook}"`, `"${id}"`) ? [0, 1] : [1]);
        const note = /(\w+)\.md$/.exec(payload.path)?.[1];
        if (hook === 'count') counts.set(note, (counts.get(note) ?? 0) + 1);
      }
    }
    if (!isUndone('"count"'))
      for (const [name, count] of counts) assert.equal(parseNote(vault[this.pathOf(name)]).frontmatter.count, count);
  }

  /** What a template wrote about a note's body is true of the note into which it was written. */
  private checkTemplatesWereFresh() {
    const { journal } = this.sim;
    for (const { id, origin } of journal.newestFirst()) {
      if (origin.hook !== 'count' || origin.step !== 1) continue;
      const { frontmatter, body } = parseNote(String(journal.writesOf(id)[0].after));
      assert.equal(frontmatter.size, body.indexOf('The end'), `operation ${id} wrote about an old body`);
    }
  }

  private async undoAll() {
    const { sim } = this;
    for (const { id, name, undoneBy } of [...sim.journal.newestFirst()]) {
      if (name === 'undo' || undoneBy !== undefined) continue;
      const { leftAlone } = await sim.command((session) => undo(session, { id }));
      assert.deepEqual(leftAlone, [], `operation ${id} could not be undone`);
    }
    const first = Object.entries(this.expected).map(([name, text]) => [
      `${name === 'c' ? this.folderOfC : 'Mesh'}/${name}.md`,
      text,
    ]);
    assert.deepEqual(this.vault(), Object.fromEntries(first), 'undoing all does not give the first vault');
  }

  private vault() {
    const { disk } = this.sim;
    return Object.fromEntries(disk.files('Mesh').map((path) => [path, disk.readText(path)]));
  }

  /** An empty file is a name that Flint has claimed for a move. */
  private pathOf(name: string) {
    const { disk } = this.sim;
    return disk.files('Mesh').find((path) => path.endsWith(`/${name}.md`) && disk.readText(path) !== '');
  }

  /** The program reads the note as its save begins. One that saves an older copy would overwrite anyone's edit. */
  private save(name: Name, saver: string, edit: (text: string) => string) {
    const { sim } = this;
    const path = this.saving.has(name) ? undefined : this.pathOf(name);
    if (path === undefined) return;
    const text = edit(sim.disk.readText(path));
    // After a crash in the middle of a write, a note is not fit to be edited until it is recovered.
    if (sim.disk.inodeAt(path).hasHalfAWrite && sim.journal.unfinished().length > 0 && saver !== 'append') return;
    this.expected[name] = edit(this.expected[name]);
    if (saver === 'append') return sim.disk.write(path, text);
    if (saver === 'rename') {
      sim.disk.write(`${path}.tmp`, text);
      return sim.disk.rename(`${path}.tmp`, path);
    }
    this.saving.add(name);
    const steps = WAYS_TO_SAVE[saver](sim.disk, path, text);
    const next = () => {
      const { done, value } = steps.next();
      if (done) this.saving.delete(name);
      else sim.after(value, next);
    };
    next();
  }
}
