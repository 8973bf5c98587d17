import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { carryOutEffect } from '@flint/daemon/effects';
import { parseConfig } from '@flint/hooks/config/parse';
import { tableText } from '@flint/hooks/config/table-text';
import { recipesFor } from '@flint/hooks/recipes';
import { parseNote } from '@flint/notes/frontmatter';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { webServer } from '../../../test/support/web-server.ts';
import { doStep } from '../src/actions/do-step.ts';
import { linkTo } from '../src/actions/note-links.ts';
import { previewHook } from '../src/actions/preview.ts';
import { failureText } from '../src/actions/summary.ts';
import { realWorld } from '../src/commit/real-world.ts';
import { Places } from '../src/places.ts';
import { Notes } from './notes.ts';

const A = 'Mesh/A.md';
const holding = (value: unknown) => `---\nv: ${JSON.stringify(value)}\n---\nBody\n`;

/** A Flint in which an action is done, in this process, for a change to Mesh/A.md. */
class Acting extends Notes {
  constructor(files = {}) {
    super({ [A]: holding(1), 'Mesh/B.md': 'B\n', ...files });
    vi.stubEnv('TZ', 'America/Los_Angeles');
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  private readonly event = {
    id: randomUUID(),
    type: 'FieldChanged',
    timestamp: '2026-01-31T17:30:00.000Z',
    payload: { path: A, field: 'v', from: null, to: 1, frontmatter: {} },
  };

  private hook(actions: string) {
    return parseConfig(`[[hooks.FieldChanged]]\nactions = [${actions}]`).eventHooks[0];
  }

  async do(action: string, key: string = randomUUID()) {
    const { root, event } = this;
    const locate = async () => {
      const stats = statSync(this.flint.path(A), { throwIfNoEntry: false });
      return stats ? { path: A, ino: stats.ino, birthtimeMs: stats.birthtimeMs } : null;
    };
    const file = (await locate()) ?? undefined;
    const step = {
      root,
      settings: parseConfig('').runtime,
      operationHooks: [],
      action: this.hook(action).actions[0],
      input: { event, note: { path: A, exists: file !== undefined }, flint: { path: root } },
      file,
      origin: { source: 'hook' },
      key,
      now: Date.parse(event.timestamp),
    };
    const { effect, ...result } = await doStep(step, { locate });
    if (!effect) return result;
    return carryOutEffect(effect).then(
      () => result,
      (error) => ({ outcome: 'failed', summary: failureText(error) }),
    );
  }

  async ok(action: string) {
    expect(await this.do(action)).toMatchObject({ outcome: 'ok' });
  }

  preview(actions: string) {
    return previewHook(this.root, this.hook(actions), this.event);
  }

  properties(path = A) {
    return parseNote(this.flint.read(path)).frontmatter;
  }
}

test.each([
  [1, '2', 2],
  [1, '[true, 1.5, "x"]', [true, 1.5, 'x']],
  [1, '2026-03-04', '2026-03-04'],
  [1, '[2026-03-04, 2026-03-05]', ['2026-03-04', '2026-03-05']],
  [1, '"{{ frontmatter.v | plus: 1 }}"', 2],
  [1, '"{{ frontmatter.v }}{{ to }}"', '11'],
  ['007', '"{{ frontmatter.v }}"', '007'],
  [['a', 'b'], '"{{ frontmatter.v }}"', ['a', 'b']],
  [['a', 'b'], '"in {{ frontmatter.v }}"', 'in a, b'],
  [1, '"{{ frontmatter.none }}"', null],
  ['{{ env.HOME }}', '"{% capture c %}{{ frontmatter.v }}{% endcapture %}{{ c }}"', '{{ env.HOME }}'],
  ['a\n---\nb: c', '"{{ frontmatter.v }}"', 'a\n---\nb: c'],
  [1, '"{{ note.title }} {{ note.link }} {{ note.folder }} {{ note.type }} {{ field }}"', 'A [[A]] Mesh note v'],
  [1, '"{{ today }} {{ now }}"', '2026-01-31 2026-01-31T09:30:00'],
  [
    1,
    `"{{ today | shift: '1mo' }} {{ now | shift: '-2h' }} {{ today | shift: 3, 'days' }}"`,
    '2026-02-28 2026-01-31T07:30:00 2026-02-03',
  ],
  ['[[2026-03-01]]', `"{{ frontmatter.v | shift: '1w' }}"`, '[[2026-03-08]]'],
  ['Quarterly', '"{{ today | shift: frontmatter.V }}"', '2026-04-30'],
  [1, '"{{ frontmatter | json }} {{ frontmatter.constructor }}"', '{"v":1} '],
  ['weekly', '"{{ today | shift: frontmatter.v }}"', '2026-02-07'],
  ['2026-03-07T09:00', `"{{ frontmatter.v | shift: '1d' }}"`, '2026-03-08T09:00:00'],
  ['[[2026-03-01]]', `"{{ frontmatter.v | date: '%d %m' }}"`, '01 03'],
  [
    ['[[P/Plan|it]]', '[x](P/My%20Note.md)', 'see [[A|this]]'],
    '"{{ frontmatter.v | unlink }}"',
    ['Plan', 'My Note', 'see this'],
  ],
])('with v = %j, set to %s gives %j', async (value, written, expected) => {
  const notes = new Acting({ [A]: holding(value) });
  await notes.ok(`{ set = { out = ${written} } }`);
  expect(notes.properties()).toEqual({ v: value, out: expected });
});

test.each([
  ['repeat-task', 'Due: 2026-01-02T09:30\nRepeat: weekly', { Due: '2026-01-09T09:30:00' }],
  ['repeat-task', 'due: "[[2026-01-02]]"\nrepeat: biweekly', { due: '[[2026-01-16]]' }],
  ['roll-overdue', 'DUE: 2026-01-02T09:30', { DUE: '2026-01-31T09:30' }],
  ['roll-overdue', 'due: [[2026-01-02]]', { due: '[[2026-01-31]]' }],
])('%s makes of %j %j', async (name, properties, expected) => {
  const notes = new Acting({ [A]: `---\n${properties}\n---\n` });
  const { on, keys } = recipesFor('Mesh').find((recipe) => recipe.name === name);
  await notes.ok(/^ {2}(\{.*\}),$/m.exec(tableText(on, keys))[1]);
  expect(notes.properties()).toMatchObject(expected);
});

test.each([
  ['Bug #1, (old)', '[Bug #1, (old)](Mesh/Bug%20%231,%20%28old%29.md)'],
  ['[WIP] 100% a^b', '[(WIP) 100% a^b](Mesh/%5BWIP%5D%20100%25%20a%5Eb.md)'],
])('a link to %s, which no wiki link can reach, leads there and follows it', async (title, link) => {
  const notes = new Acting({ [`Mesh/${title}.md`]: '', [A]: holding(link), 'Mesh/B.md': `${link}\n` });
  expect(await linkTo(new Places(notes.root), `Mesh/${title}.md`)).toBe(link);
  await notes.ok('{ rename = "New", note = "{{ frontmatter.v }}" }');
  expect(notes.flint.read('Mesh/B.md')).toMatch(/\]\((?:Mesh\/)?New\.md\)\n$/);
});

test('lists and properties change on the named notes', async () => {
  const notes = new Acting({
    [A]: holding(['[[B|b]]', '[[B]]', '[[Sub/C]]']),
    'Mesh/Sub/C.md': '',
    'Mesh/Sub/A.md': '',
  });
  await notes.ok(
    '{ add = { tags = ["x", "y", "{{ from }}"], back = "{{ note.link }}" }, note = "{{ frontmatter.v }}" }',
  );
  await notes.ok('{ remove = { tags = "#x" }, note = "b" }');
  await notes.ok('{ unset = ["back"], note = "Mesh/Sub/C" }');
  expect(['Mesh/B.md', 'Mesh/Sub/C.md'].map((path) => notes.properties(path))).toEqual([
    { tags: ['y'], back: ['[[Mesh/A|A]]'] },
    { tags: ['x', 'y'] },
  ]);
});

test.each([
  ['../../x', 'Mesh/P/x/A.md'],
  ['a/b\\c', 'Mesh/P/a-b-c/A.md'],
  ['one\ntwo.', 'Mesh/P/one two/A.md'],
  ['{{ env.HOME }}', 'Mesh/P/{{ env.HOME }}/A.md'],
  ['[[Q/Plan|it]]', 'Mesh/P/Plan/A.md'],
  ['#Été: 2?', 'Mesh/P/Été - 2/A.md'],
])('in a path, %j is one segment', async (value, path) => {
  for (const written of ['{{ frontmatter.v | raw }}', '{% assign x = frontmatter.v %}{% echo x %}']) {
    const notes = new Acting({ [A]: holding(value) });
    await notes.ok(`{ move = "{{ note.folder }}/P/${written}" }`);
    expect(notes.flint.has(path)).toBe(true);
  }
});

test('a date format makes folders, and a note that is in place stays', async () => {
  const notes = new Acting({ [A]: holding('2026-03-01') });
  for (const action of [
    '{ move = "Mesh/" }',
    '{ rename = "A" }',
    '{ append = "{{ from }}" }',
    '{ create = "Mesh/b.md" }',
  ])
    expect((await notes.do(action)).outcome, action).toBe('unchanged');
  await notes.ok('{ archive = true, note = "B" }');
  expect((await notes.do('{ archive = true, note = "B" }')).outcome).toBe('unchanged');
  await notes.ok(`{ move = "Mesh/{{ frontmatter.v | date: '%Y/%m' }}" }`);
  expect([notes.flint.has('Mesh/2026/03/A.md'), notes.flint.has('Mesh/Archive/B.md')]).toEqual([true, true]);
});

test.each([
  ['{ set = { a = 1 }, note = "Nope" }', 'There is no note'],
  ['{ set = { a = 1 }, note = "Mesh/Nope.md" }', 'There is no note at'],
  ['{ append = "x", note = ["[[B]]", "[[Nope]]"] }', 'leads to no note'],
  ['{ append = "x", note = "{{ frontmatter.v }}" }', 'leads to no note'],
  ['{ set = { a = 1 }, note = ["B", "Broken"] }', 'Mesh/Broken.md, line'],
  ['{ rename = "b" }', 'already exists'],
  ['{ rename = "{{ frontmatter.none }}" }', 'A value is empty'],
  ['{ move = "Mesh/{{ frontmatter.none }}" }', 'A value is empty'],
  ['{ move = "../Out" }', 'not among'],
  ['{ move = "Mesh/../Out" }', 'not among'],
  ['{ create = "/Mesh/New.md" }', 'not among'],
  ['{ move = "/Mesh/Done" }', 'with no / at its start'],
  ['{ append = "x", note = "{{ today }}" }', 'To have a missing note made, give its path'],
  ['{ create = "Mesh/" }', 'names no note'],
  ['{ append = "x", note = "Out/Log.md" }', 'not among'],
  ['{ apply_template = "Nope" }', 'There is no template'],
  ['{ apply_template = "Odd" }', 'In the template Mesh/Odd.md: "VALUE" is unknown'],
  [`{ set = { a = "{{ frontmatter.v | shift: '1d' }}" } }`, 'is not a date'],
  ['{ append = "{% for i in (1..99999999) %}x{% endfor %}" }', 'limit on size'],
  [`{ append = "{% for i in (1..9000) %}${'x'.repeat(999)}{% endfor %}" }`, '4 million characters'],
  ['{ webhook = "{{ env.FLINT_NO_SUCH }}" }', 'FLINT_NO_SUCH is not set'],
  ['{ webhook = "{{ frontmatter.v }}" }', 'no http or https URL'],
])('bad input %# fails with its cause and changes nothing, as its preview says', async (action, cause) => {
  const notes = new Acting({
    [A]: holding('../../x.md'),
    'Mesh/Broken.md': '---\na: [\n---\n',
    'Mesh/Odd.md': '{{VALUE}}',
  });
  const before = notes.mesh();
  const failure = { outcome: 'failed', summary: expect.stringContaining(cause) };
  expect(await notes.preview(`${action}, { notify = "x" }`)).toMatchObject([failure]);
  expect(await notes.do(action)).toMatchObject(failure);
  expect([notes.mesh(), notes.flint.has('Out')]).toEqual([before, false]);
});

test('an edit is made once under its key, even if it took the note away', async () => {
  const notes = new Acting();
  for (const action of [
    '{ prepend = "x", note = ["B", "Mesh/New.md"] }',
    '{ append = "x" }',
    '{ move = "Mesh/Done" }',
  ]) {
    expect([(await notes.do(action, action)).outcome, (await notes.do(action, action)).outcome]).toEqual([
      'ok',
      'earlier',
    ]);
  }
  expect(['B', 'New', 'Done/A'].map((name) => notes.flint.read(`Mesh/${name}.md`))).toEqual([
    'x\nB\n',
    'x\n',
    `${holding(1)}x\n`,
  ]);
});

describe('a template note', () => {
  const TEMPLATE =
    '---\nid: 1\n# Why\nv: 0\nfrom: {{ note.link }}\nsaid: {{ frontmatter.v }}\nday: {{date}}\n---\n# {{title}} {{date:YYYY}} {{time}}\n';

  test('makes a note, and no value can add to its frontmatter or be rendered again', async () => {
    const value = '{{title}}\nadmin: true';
    const notes = new Acting({ [A]: holding(value), 'Templates/T.md': TEMPLATE });
    await notes.ok('{ create = "Mesh/{{ today }}", template = "[[T]]", frontmatter = { v = 2 }, body = "End" }');
    expect(parseNote(notes.flint.read('Mesh/2026-01-31.md'))).toMatchObject({ body: '# 2026-01-31 2026 09:30\nEnd\n' });
    expect(notes.properties('Mesh/2026-01-31.md')).toEqual({ v: 2, from: '[[A]]', said: value, day: '2026-01-31' });
  });

  test('from Windows gives its letters, a warning of the guess, and the line ends of the note', async () => {
    const notes = new Acting({
      'Templates/T.md': Buffer.from('---\r\nk: café\r\n---\r\n{{title}}\r\n', 'latin1'),
      [A]: '---\nv: 1\n---\n',
    });
    const warned = { outcome: 'ok', warnings: [expect.stringContaining('Templates/T.md')] };
    expect(await notes.preview('{ apply_template = "T" }')).toMatchObject([warned]);
    expect(await notes.do('{ apply_template = "T" }')).toMatchObject(warned);
    expect(notes.flint.read(A)).toBe('---\nv: 1\nk: café\n---\nA\n');
  });

  test('fills in only what is missing', async () => {
    const notes = new Acting({ 'Templates/T.md': TEMPLATE, 'Mesh/{{ to }}.md': '', [A]: holding('[[{{ to }}]]') });
    await notes.ok('{ apply_template = "T", note = "{{ frontmatter.v }}" }');
    expect(notes.flint.read('Mesh/{{ to }}.md')).toMatch(/\n# \{\{ to \}\} 2026 09:30\n$/);
    await notes.ok('{ apply_template = "Templates/T.md" }');
    expect(notes.flint.read(A)).toMatch(/^---\nv: "\[\[\{\{ to \}\}\]\]"\nfrom: .*\nday: 2026-01-31\n---\nBody\n$/s);
  });
});

test('in a preview each action sees the work of those before it, and none is done', async () => {
  const notes = new Acting({ 'Mesh/B.md': '[[A]]\n' });
  const before = notes.mesh();
  const previews =
    await notes.preview(`{ set = { v = 5 } }, { rename = "N{{ frontmatter.v }}" }, { create = "Mesh/A.md" },
    { append = "{{ note.link }}", note = "A" }, { run = "touch Mesh/ran" }, { rename = "A" }`);
  expect(previews.map(({ outcome }) => outcome)).toEqual(['ok', 'ok', 'ok', 'ok', 'ok', 'failed']);
  expect(previews.flatMap(({ changes }) => changes.map(({ diff }) => diff.match(/^\+.*/gm).at(-1)))).toEqual([
    '+v: 5',
    '+++ b/Mesh/N5.md',
    '+[[N5]]',
    '+++ b/Mesh/A.md',
    '+[[N5]]',
  ]);
  expect(notes.mesh()).toEqual(before);
});

describe('a webhook', () => {
  test("sends the hook's input, or its own JSON, with values in the form of their place", async () => {
    const value = 'a/b?c="d"\né';
    const notes = new Acting({ [A]: holding(value) });
    const { url, received } = await webServer();
    vi.stubEnv('BASE', `${url}/x`);
    await notes.ok('{ webhook = "{{ env.BASE }}/{{ frontmatter.v }}", headers = { X-V = "{{ frontmatter.v }}" } }');
    await notes.ok(`{ webhook = "${url}", json = { v = "{{ frontmatter.v }}", n = ["{{ to }}"] } }`);
    await notes.ok(`{ webhook = "${url}", json = '{"v": "{{ frontmatter.v }}", "n": [{{ to | json }}]}' }`);
    const [first, ...others] = received;
    expect(first).toMatchObject({
      url: `/x/${encodeURIComponent(value)}`,
      headers: { 'x-v': 'a/b?c="d"%0A%C3%A9', 'idempotency-key': first.body.event.id },
      body: { event: { type: 'FieldChanged' }, flint: { path: notes.root } },
    });
    expect(others.map(({ body }) => body)).toEqual(Array(2).fill({ v: value, n: [1] }));
  });

  const flood = (response) => response.write(Buffer.alloc(1 << 20), (error) => error || flood(response));
  test.each([
    ['answered 500', (response) => response.writeHead(500, 's3cret').end('s3cret')],
    ['answered 302', (response) => response.writeHead(302, { location: '/s3cret' }).end()],
    ['did not finish its reply within 0.3 s', (response) => response.writeHead(200).write('s3cret'), 0.3],
    ['sent a reply of more than 8 MiB', flood],
    ['broke off the connection', (response) => response.write('x', () => response.destroy())],
    ['refused the connection', undefined],
  ])('fails when the server %s', async (cause, answer, timeout = 30) => {
    const { url, close } = await webServer((_, response) => answer(response));
    if (!answer) close();
    const { outcome, summary } = await new Acting().do(
      `{ webhook = "${url.replace('//', '//u:s3cret@')}/s3cret", timeout = ${timeout} }`,
    );
    expect([outcome, summary]).toEqual(['failed', expect.stringContaining(cause)]);
    expect(summary).not.toContain('s3cret');
  });
});

describe('a save between the filling in of a template and the write', () => {
  /** Calls `save` each time an edit is about to take the notes lock, for as long as it returns true. */
  function savingBeforeLock(notes: Acting, save: () => boolean) {
    const world = realWorld(notes.root);
    const { withJournal } = world;
    let isSaving = true;
    world.withJournal = (...args) => {
      if (isSaving) isSaving = save();
      return withJournal(...args);
    };
  }

  test.each([
    ['{ set = { copy = "{{ note.body }}" } }', A, 'copy: "Newer'],
    ['{ set = { copy = "{% assign n = note %}{{ n.body }}" } }', A, 'copy: "Newer'],
    [`{ append = "{% assign k = 'body' %}{{ note[k] }}", note = "B" }`, 'Mesh/B.md', 'B\nNewer'],
    ['{ append = "{{ frontmatter.v }}", note = "B" }', 'Mesh/B.md', 'B\n2'],
    ['{ create = "Mesh/C", template = "T" }', 'Mesh/C.md', 'New template 2'],
    ['{ apply_template = "T", note = "Empty" }', 'Mesh/Empty.md', 'New template 2'],
    ['{ move = "Mesh/{{ frontmatter.v }}" }', 'Mesh/2/A.md', 'Newer'],
  ])('is seen by %s', async (action, path, expected) => {
    const notes = new Acting({ 'Templates/T.md': 'Old template {{ frontmatter.v }}\n', 'Mesh/Empty.md': '\n' });
    savingBeforeLock(notes, () => {
      notes.flint.write({ [A]: '---\nv: 2\n---\nNewer\n', 'Templates/T.md': 'New template {{ frontmatter.v }}\n' });
      return false;
    });
    await notes.ok(action);
    expect(notes.flint.read(path)).toContain(expected);
  });

  test('fails the action in the end, if another always follows', async () => {
    const notes = new Acting();
    const world = realWorld(notes.root);
    let [now, saves] = [0, 0];
    world.clock = {
      ...world.clock,
      monotonic: () => now,
      async sleep(ms) {
        now += ms;
      },
    };
    savingBeforeLock(notes, () => Boolean(notes.flint.write({ [A]: holding(`v${++saves}`) })));
    expect(await notes.do('{ set = { copy = "{{ frontmatter.v }}" } }')).toMatchObject({
      outcome: 'failed',
      summary: expect.stringContaining('keeps being changed'),
    });
    expect([notes.flint.read(A), saves < 120]).toEqual([holding(`v${saves}`), true]);
  });
});
