import { RunHistory } from '@flint/store/run-history';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const [A, B] = ['Mesh/a.md', 'Mesh/b.md'];
const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

const due = (date: string, status = 'todo') => note(status, `due: ${date}\n`);
const onDue = (more = '') =>
  hook('DateReached', 'quick', `matcher = { field = "due", status = { not = "done" } }\n${more}`);
const onCron = (cron: string, more = '') => hook('Schedule', 'quick', `cron = "${cron}"\n${more}`);
const afterDone = (more = '') => hook('StatusChanged', 'quick', `matcher = { to = "done" }\nfor = "3d"\n${more}`);

/** Dates are local unless they end in Z. */
class Clocked extends Simulation {
  static async at(date: string, files, config: string) {
    const sim = await new Clocked(files, config).setDate(date).start();
    return sim.wait(100);
  }

  /** As a sleep does, or a person who sets the clock. */
  setDate(date: string) {
    this.dateOffset += Date.parse(date) - this.clock.wall();
    return this;
  }

  sleep(ms: number) {
    this.dateOffset += ms;
    return this.wait(3000);
  }

  /** Is awake around that time. */
  pass(date: string) {
    return this.setDate(new Date(Date.parse(date) - 3000).toISOString()).wait(6000);
  }

  async configure(config: string) {
    await this.save('flint-hooks.toml', config);
    return this.wait(3000);
  }

  /** For each run, when it was due in UTC, and its note. */
  get fired() {
    return this.runs.map(({ event, note }) =>
      [event.payload.scheduledFor?.slice(5, 16), note?.path, event.catchUp && 'late'].filter(Boolean).join(' '),
    );
  }

  get outcomes() {
    return new RunHistory(this.db)
      .page({}, 100)
      .runs.map(({ outcome, summary }) => (outcome === 'cancelled' ? summary : outcome));
  }
}

beforeEach(() => void vi.stubEnv('TZ', 'Europe/Berlin'));

describe('Schedule', () => {
  test('fires on time, for its own hook alone, and not for "*"', async () => {
    const others =
      hook('Schedule', 'slow', 'cron = "0 10 * * *"') + hook('"*"', 'flaky', 'matcher = { source = "runtime" }');
    const sim = await Clocked.at('2026-03-06T08:59:50', {}, onCron('0 9 * * 1-5') + others);
    await sim.wait(15_000);
    expect(sim.runs.map(({ hook, event }) => `${hook} ${event.type}`)).toEqual([
      'flaky RuntimeStart',
      'quick Schedule',
    ]);
    const { event } = sim.runsOf('quick')[0];
    expect(event).toMatchObject({ source: 'runtime', payload: { cron: '0 9 * * 1-5', hook: 'quick' } });
    expect(Date.parse(event.timestamp) - Date.parse('2026-03-06T09:00')).toBeLessThan(20);
    await sim.pass('2026-03-07T09:00');
    expect(sim.runsOf('quick')).toHaveLength(1);
  });

  test.each([
    ['30 2 * * *', '03-29', ['03-29T01:00']],
    ['30 2 * * *', '10-25', ['10-25T00:30']],
    ['15,45 2 * * *', '10-25', ['10-25T00:15', '10-25T00:45']],
    ['30 * * * *', '03-29', ['03-29T00:30', '03-29T01:30']],
    ['30 * * * *', '10-25', ['10-25T00:30', '10-25T01:30']],
  ])('"%s" as the clocks change on %s', async (cron, day, fired) => {
    const sim = await Clocked.at(`2026-${day}T00:10Z`, {}, onCron(cron));
    for (const time of ['00:15', '00:30', '00:45', '01:00', '01:15', '01:30', '01:45'])
      await sim.pass(`2026-${day}T${time}Z`);
    expect(sim.fired).toEqual(fired);
  });

  test('after a flight west 9:00 does not come twice, and after one east it is not left out', async () => {
    const sim = await Clocked.at('2026-02-02T08:00', {}, onCron('0 9 * * *'));
    await sim.pass('2026-02-02T09:00');
    vi.stubEnv('TZ', 'America/New_York');
    await sim.wait(2000);
    await sim.pass('2026-02-02T09:00');
    await sim.pass('2026-02-03T03:00');
    await sim.pass('2026-02-03T09:00');
    await sim.pass('2026-02-04T05:00');
    expect(sim.fired).toEqual(['02-02T08:00', '02-03T14:00']);
    vi.stubEnv('TZ', 'Europe/Berlin');
    await sim.wait(2000);
    await sim.pass('2026-02-05T09:00');
    expect(sim.fired.slice(2)).toEqual(['02-04T08:00 late', '02-05T08:00']);
  });

  test('with a timezone, the local one does not matter', async () => {
    const sim = await Clocked.at('2026-02-02T00:30', {}, onCron('0 9 * * *', 'timezone = "Asia/Tokyo"'));
    vi.stubEnv('TZ', 'America/New_York');
    await sim.wait(2000);
    await sim.pass('2026-02-02T00:00Z');
    expect(sim.fired).toEqual(['02-02T00:00']);
  });

  test.each(['asleep', 'stopped'])('a month %s gives one run, or none with catch_up = false', async (how) => {
    const config = onCron('0 9 * * *') + hook('Schedule', 'slow', 'cron = "0 9 * * *"\ncatch_up = false');
    const sim = await Clocked.at('2026-01-05T12:00', {}, config);
    if (how === 'stopped') sim.crash();
    await sim.setDate('2026-02-05T12:00').start();
    await sim.wait(5000);
    expect(sim.fired).toEqual(['02-05T08:00 late']);
    await sim.pass('2026-02-06T09:00');
    expect(sim.fired.slice(1)).toEqual(['02-06T08:00', '02-06T08:00']);
  });

  test.each(['0 9 * * *', '0 * * * *'])('"%s" does not fire again when the clock is set back', async (cron) => {
    const sim = await Clocked.at('2026-01-05T08:59', {}, onCron(cron));
    await sim.pass('2026-01-05T09:00');
    await sim.pass('2026-01-05T09:00');
    await sim.setDate('2026-01-05T08:30').wait(2000);
    await sim.pass('2026-01-05T09:00');
    sim.crash();
    await sim.setDate('2026-01-05T08:40').start();
    await sim.pass('2026-01-05T09:00');
    expect(sim.fired).toEqual(['01-05T08:00']);
  });

  test('goes on after a date that was a year ahead is corrected', async () => {
    const sim = await Clocked.at('2027-01-05T12:00', {}, onCron('0 9 * * *'));
    await sim.setDate('2026-01-05T12:00').wait(2000);
    await sim.pass('2026-01-06T09:00');
    expect(sim.fired).toEqual(['01-06T08:00']);
  });

  test('a matcher is asked of the store, for each note as it is then', async () => {
    const files = { [A]: due('2026-01-04'), [B]: due('2026-01-09'), 'Mesh/c.md': due('2026-01-04') };
    const config = onCron('0 9 * * *', 'matcher = { status = "todo", where = { due = { lt = "today" } } }');
    const sim = await Clocked.at('2026-01-05T08:59:30', files, config);
    await sim.save('Mesh/c.md', due('2026-01-04', 'done'));
    await sim.wait(20_000);
    const read = vi.spyOn(sim.disk, 'read');
    await sim.wait(20_000);
    expect(sim.fired).toEqual([`01-05T08:00 ${A}`]);
    expect(read).not.toHaveBeenCalled();
    expect(sim.runs[0].event.payload).toMatchObject({ status: 'todo', frontmatter: { due: '2026-01-04' } });
  });

  test('among many notes, one that moves during the search comes once, and a batch gets them all', async () => {
    const files = Object.fromEntries(Array.from({ length: 230 }, (_, at) => [`Mesh/${at}.md`, note('todo') + at]));
    const sim = await Clocked.at('2026-01-05T08:59:50', files, onCron('0 9 * * *', 'matcher = "**"\nbatch = true'));
    const { snapshot } = sim.store;
    const notesAfter = snapshot.notesAfter.bind(snapshot);
    vi.spyOn(snapshot, 'notesAfter').mockImplementationOnce((cursor, most) => {
      const page = notesAfter(cursor, most);
      snapshot.remove(page.notes[0].path);
      snapshot.put({ ...page.notes[0], path: A });
      return page;
    });
    await sim.wait(12_000);
    const paths = sim.runs.map(({ events }) => events.map(({ payload }) => payload.path));
    expect([paths.length, paths[0].length, paths[0].includes(A)]).toEqual([1, 230, true]);
  });

  test('runs do not pile up during a pause', async () => {
    const sim = await Clocked.at('2026-01-05T08:00', {}, onCron('* * * * * *'));
    sim.engine.pause();
    await sim.wait(30_000);
    expect(sim.store.queue.countQueued()).toBe(1);
  });
});

describe('DateReached', () => {
  test.each([
    ['2026-03-04', '', '03-04T08:00'],
    ['"[[2026-03-04]]"', 'at = "17:30"', '03-04T16:30'],
    ['[[2026-03-04]]', '', '03-04T08:00'],
    ['2026-03-04T09:30', 'offset = "-15m"', '03-04T08:15'],
    ['2026-03-04 09:30:00', 'offset = 3600', '03-04T09:30'],
    ['2026-03-04T09:30-05:00', '', '03-04T14:30'],
    ['[2026-03-04, "[[2026-03-04]]", 2027-01-01]', '', '03-04T08:00'],
    ['2026-03-29', 'offset = "-1d"', '03-28T08:00'],
    ['2026-03-29T02:30', '', '03-29T01:30'],
    ['2026-10-25T02:30', '', '10-25T00:30'],
    ['2026-02-27', 'offset = "1w"', '03-06T08:00'],
  ])('due: %s with %j fires once, at %s UTC', async (date, more, at) => {
    const sim = await Clocked.at('2026-03-01T12:00', { [A]: due(date) }, onDue(more));
    await sim.pass(`2026-${at}Z`);
    await sim.sleep(HOUR);
    await sim.sleep(DAY);
    expect(sim.fired).toEqual([`${at} ${A}`]);
  });

  test('past, ambiguous, done, changed and deleted dates do not fire', async () => {
    const dates = ['2026-02-01', '03/04/2026', '2026-03-04', '2026-03-04', '2026-03-04', '2026-03-04'];
    const files = Object.fromEntries(dates.map((date, at) => [`Mesh/${at}.md`, due(date) + at]));
    const sim = await Clocked.at('2026-03-01T12:00', files, onDue());
    await sim.save('Mesh/2.md', due('2026-03-04', 'done'));
    await sim.save('Mesh/3.md', due('2026-03-05'));
    await sim.save('Mesh/4.md', due('2026-02-02'));
    sim.disk.remove('Mesh/5.md');
    await sim.wait(12_000);
    await sim.pass('2026-03-04T09:00');
    await sim.sleep(60 * DAY);
    expect(sim.fired).toEqual(['03-05T08:00 Mesh/3.md late']);
  });

  test('a timer follows a move and a return, and a new date sets it anew', async () => {
    const sim = await Clocked.at('2026-03-01T12:00', { [A]: due('2026-03-04') }, onDue());
    sim.disk.rename(A, B);
    await sim.wait(5000);
    sim.disk.remove(B);
    await sim.wait(15_000);
    await sim.save(B, due('2026-03-04'));
    await sim.wait(5000);
    await sim.pass('2026-03-04T09:00');
    await sim.save(B, due('2026-03-06'));
    await sim.wait(2000);
    await sim.pass('2026-03-06T09:00');
    expect(sim.fired).toEqual([`03-04T08:00 ${B}`, `03-06T08:00 ${B}`]);
  });

  test('a hook that is added or changed sets timers, but not for a date that has fired', async () => {
    const files = { [A]: due('2026-03-04'), [B]: due('2026-03-05'), 'Mesh/c.md': due('2026-03-02') };
    const sim = await Clocked.at('2026-03-01T12:00', files, '');
    await sim.configure(onDue('offset = "-1d"'));
    await sim.pass('2026-03-03T09:00');
    await sim.configure(onDue('enabled = false'));
    await sim.configure(onDue('offset = "-1h"'));
    await sim.save(A, due('"[[2026-03-04]]"'));
    await sim.wait(2000);
    await sim.pass('2026-03-04T08:00');
    await sim.pass('2026-03-05T08:00');
    expect(sim.fired).toEqual([`03-03T08:00 ${A}`, `03-05T07:00 ${B}`]);
  });

  test('an offset that puts a date in the past does not fire it', async () => {
    const sim = await Clocked.at('2026-03-01T12:00', { [A]: due('2026-03-04') }, onDue());
    await sim.configure(onDue('offset = "-1w"'));
    await sim.sleep(9 * DAY);
    expect(sim.fired).toEqual([]);
  });

  test('local dates follow a change of zone, either way', async () => {
    const files = { [A]: due('2026-02-02'), [B]: due('2026-02-03'), 'Mesh/c.md': due('2026-02-04') };
    const sim = await Clocked.at('2026-02-02T08:00', files, onDue());
    await sim.pass('2026-02-02T09:00');
    vi.stubEnv('TZ', 'America/New_York');
    await sim.wait(2000);
    await sim.pass('2026-02-02T09:00');
    await sim.pass('2026-02-03T09:00');
    await sim.pass('2026-02-04T05:00');
    vi.stubEnv('TZ', 'Europe/Berlin');
    await sim.wait(2000);
    expect(sim.fired).toEqual([`02-02T08:00 ${A}`, `02-03T14:00 ${B}`, '02-04T08:00 Mesh/c.md late']);
  });

  test('it does not fire again when the clock is set back', async () => {
    const sim = await Clocked.at('2026-03-01T12:00', { [A]: due('2026-03-04') }, onDue());
    await sim.pass('2026-03-04T09:00');
    await sim.setDate('2026-03-02T12:00').save(A, due('2026-03-04', 'open'));
    await sim.wait(2000);
    sim.crash();
    await sim.start();
    await sim.pass('2026-03-04T09:00');
    expect(sim.fired).toHaveLength(1);
  });

  test('after a month asleep each date fires once, but not that of a task which was done meanwhile', async () => {
    const files = Object.fromEntries(Array.from({ length: 250 }, (_, at) => [`Mesh/${at}.md`, due('2026-03-04') + at]));
    const sim = await Clocked.at('2026-03-01T12:00', files, onDue());
    await sim.wait(5000);
    sim.hintsToLose = 10;
    sim.disk.write('Mesh/0.md', due('2026-03-04', 'done'));
    await sim.sleep(30 * DAY);
    const { fired } = await sim.wait(10_000);
    expect([fired.length, new Set(fired).size, fired.includes('03-04T08:00 Mesh/0.md late')]).toEqual([
      249,
      249,
      false,
    ]);
  });

  test('with batch and debounce, the dates of a sleep make one run soon after it', async () => {
    const files = { [A]: due('2026-03-04'), [B]: due('2026-03-05') };
    const sim = await Clocked.at('2026-03-01T12:00', files, onDue('batch = true\ndebounce = 1'));
    await sim.sleep(9 * DAY);
    expect(sim.runs.map(({ events }) => events.length)).toEqual([2]);
  });

  test('an idle runtime does not ask the store about its timers', async () => {
    const sim = await Clocked.at(
      '2026-03-01T12:00',
      { [A]: due('2026-03-04') },
      onDue() + onCron('0 9 * * *').replace('quick', 'other'),
    );
    await sim.wait(20_000);
    const asked = [vi.spyOn(sim.store.dateTimers, 'pending'), vi.spyOn(sim.store.delayedRuns, 'oldest')];
    await sim.wait(20_000);
    expect(asked.flatMap(({ mock }) => mock.calls)).toEqual([]);
  });
});

describe('for', () => {
  async function done(config = afterDone()) {
    const sim = await Clocked.at('2026-03-01T12:00', { [A]: note('todo') }, config);
    await sim.save(A, note('done'));
    return sim.wait(2000);
  }

  test('runs once the change has stood, across a restart and a move, and holds up no wait', async () => {
    const sim = await done();
    await sim.waitForRuntime();
    await sim.sleep(DAY);
    sim.crash();
    await sim.start();
    await sim.configure(afterDone('retries = 1'));
    sim.disk.rename(A, B);
    await sim.wait(3000);
    await sim.save(B, note('done', '', 'Edited.\n'));
    await sim.sleep(2 * DAY - MINUTE);
    expect(sim.outcomes).toEqual(['waiting']);
    await sim.wait(MINUTE);
    expect(sim.fired).toEqual([B]);
  });

  test('reopening cancels it, and finishing again starts the time anew', async () => {
    const sim = await done();
    for (const status of ['todo', 'done']) {
      await sim.sleep(DAY);
      await sim.save(A, note(status));
    }
    await sim.wait(2000);
    await sim.sleep(2 * DAY);
    expect(sim.outcomes).toEqual(['did not run, because status changed to todo', 'waiting']);
    await sim.sleep(DAY);
    expect(sim.fired).toEqual([A]);
  });

  test.each(['stopped', 'paused'])('a reopening while %s is in time', async (how) => {
    const sim = await done();
    if (how === 'stopped') sim.crash();
    else sim.engine.pause();
    await sim.sleep(4 * DAY);
    await sim.save(A, note('todo'));
    await sim.start();
    await sim.wait(2000);
    sim.engine.resume(false);
    await sim.wait(2000);
    expect(sim.outcomes).toEqual(['did not run, because status changed to todo']);
  });

  test.each([
    ['TagAdded', '', note('a', 'tags: [x]\n'), note('a'), '#x was removed'],
    ['TagRemoved', 'tags: [x]\n', note('a'), note('a', 'tags: [X]\n'), '#X was added again'],
    ['FieldChanged', '', note('a', 'size: 1\n'), note('a'), 'size was removed'],
    ['FileDeleted', '', null, note('a'), 'the note came back'],
    ['StatusChanged', '', note('b'), null, 'the note was deleted'],
  ])('%s runs if it stands, and else says why not', async (event, yaml, change, undoing, why) => {
    const outcomesAfter = async (...texts) => {
      const sim = await Clocked.at('2026-03-01T12:00', { [A]: note('a', yaml) }, hook(event, 'quick', 'for = "1h"'));
      for (const text of texts) {
        if (text === null) sim.disk.remove(A);
        else await sim.save(A, text);
        await sim.wait(15_000);
      }
      await sim.sleep(HOUR);
      return sim.outcomes;
    };
    expect(await outcomesAfter(change)).toEqual(['ok']);
    expect((await outcomesAfter(change, undoing))[0]).toBe(`did not run, because ${why}`);
  });

  test('the note must still fit the matcher', async () => {
    const sim = await done(
      hook('StatusChanged', 'quick', 'matcher = { to = "done", where = { keep = "" } }\nfor = "3d"'),
    );
    await sim.save(A, note('done', 'keep: true\n'));
    const { outcomes } = await sim.sleep(3 * DAY);
    expect(outcomes).toEqual([expect.stringContaining('after 3d the note no longer fits: where.keep')]);
  });

  test("it holds up neither the note's other runs nor its own retries, and outlasts the history", async () => {
    const sim = await done(hook('StatusChanged', 'flaky', 'for = "9w"\nretries = 1') + hook('FileChanged', 'quick'));
    sim.dateOffset += 62 * DAY;
    sim.time += 0.9 * DAY;
    await sim.wait(2 * MINUTE);
    expect(sim.runs.map(({ hook }) => hook)).toEqual(['quick']);
    await sim.sleep(DAY);
    expect(sim.runsOf('flaky').map(({ exit }) => exit)).toEqual([1, 0]);
  });

  test('a changed "for" counts for the runs that wait, and a removed hook cancels them', async () => {
    const shortened = await done();
    await shortened.sleep(2 * HOUR);
    await shortened.configure(afterDone().replace('3d', '1h'));
    expect(shortened.outcomes).toEqual(['ok']);
    const disabled = await done();
    await disabled.configure(afterDone('enabled = false'));
    expect(disabled.outcomes).toEqual(['its hook was removed or disabled']);
  });

  test('a clock that is set back a year does not make it wait a year', async () => {
    const sim = await done();
    await sim.sleep(-365 * DAY);
    await sim.sleep(3 * DAY);
    expect(sim.outcomes).toEqual(['ok']);
  });
});

describe.each([
  ['Schedule', onCron('0 9 4 3 *', 'matcher = "**"')],
  ['DateReached', onDue()],
  ['for', hook('StatusChanged', 'quick', 'for = "1h"')],
])('%s', (_, config) => {
  async function ready(text = config) {
    const sim = await Clocked.at('2026-03-04T07:59:58', { [A]: due('2026-03-04') }, text);
    await sim.save(A, due('2026-03-04', 'open'));
    return sim.wait(2000);
  }

  test.each(['before', 'after'])('runs once when the runtime dies %s the firing is stored', async (when) => {
    const sim = await ready();
    sim.setDate('2026-03-04T08:59:50');
    const transaction = sim.store.transaction.bind(sim.store);
    let hasDied = false;
    const dieIfFired = () => {
      if (hasDied || sim.store.queue.countQueued() === 0) return;
      hasDied = true;
      sim.engine.stop(false);
      sim.after(0, () => sim.crash());
      throw new Error('killed');
    };
    vi.spyOn(sim.store, 'transaction').mockImplementation((work) => {
      const result = transaction(() => [work(), when === 'before' && dieIfFired()][0]);
      dieIfFired();
      return result;
    });
    await sim.wait(20_000);
    expect([sim.runs.length, hasDied, sim.store.queue.countQueued()]).toEqual([0, true, Number(when === 'after')]);
    await sim.start();
    await sim.wait(5000);
    sim.crash();
    await sim.start();
    await sim.wait(5000);
    expect(sim.outcomes).toEqual(['ok']);
  });

  test.each(['hosts = "desktop"', 'catch_up = false'])('does not run after a sleep with %s', async (key) => {
    const [excluded, included] = [await ready(config + key), await ready(`${config}hosts = "laptop"`)];
    await excluded.sleep(DAY);
    await included.sleep(DAY);
    expect([excluded.runs.length, included.runs.length]).toEqual([0, 1]);
  });
});
