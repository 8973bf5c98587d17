import { readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { note } from '../../../../test/support/notes.ts';
import { lacks } from '../../../../test/support/tools.ts';
import { hook, isAlive, untilExists, Watched } from '../../../../test/support/watched.ts';

const entries = async (flint) =>
  (await flint.flint('runtime', 'logs', '--json'))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test.skipIf(lacks('jq'))('a shell pipeline, a bash script and TypeScript that mixes import with require', async () => {
  const flint = await Watched.start(
    {
      'Mesh/Tasks/a.md': note('todo'),
      'hooks/path.sh': 'read -r line\necho "$line" | jq -r .event.type > from-bash',
      'hooks/urgent.ts': `import { createInterface } from 'readline';
createInterface({ input: process.stdin }).on('line', (line: string) => {
  const { execSync } = require('child_process');
  require('fs').writeFileSync('from-ts', JSON.parse(line).event.payload.tag + execSync('flint --version'));
});`,
    },
    hook('FileChanged', `echo Seen: && cat /dev/stdin | jq ".event.payload.path"`, 'matcher = "Mesh/Tasks/*.md"') +
      hook('StatusChanged', './hooks/path.sh', 'matcher = { from = "todo", to = "in-progress" }') +
      hook('TagAdded', './hooks/urgent.ts', 'matcher = { tag = "#urgent" }\ntimeout = 60'),
  );
  await flint.write({ 'Mesh/Tasks/a.md': note('in-progress', 'tags: [urgent, other]\n') }).wait();
  expect(await flint.log()).toMatch(/Seen:\n +"Mesh\/Tasks\/a.md"/);
  expect([flint.read('from-bash'), flint.read('from-ts')]).toEqual([
    'StatusChanged\n',
    expect.stringMatching(/^#urgent\d+\./),
  ]);
});

test("a hook gets no variable that is only for the daemon's own start", async () => {
  const flint = await Watched.start({}, hook('RuntimeStart', 'env > variables'));
  await flint.wait();
  expect(flint.read('variables')).toContain('FLINT_EVENT=');
  expect(flint.read('variables')).not.toContain('MALLOC');
});

test('exit codes and output are logged at their levels', async () => {
  const named = (name, command) => hook('RuntimeStart', command, `name = "${name}"`);
  const flint = await Watched.start(
    {},
    named('fine', 'echo out; echo err >&2') +
      named('soft', 'exit 2') +
      named('bad', 'exit 7') +
      named('json', `echo '{"warning": "careful"}'; true`),
  );
  await flint.wait();
  const levels = async (name) =>
    (await entries(flint))
      .filter((entry) => entry.hook === name)
      .map(({ level, outcome, msg }) => [level, outcome ?? msg]);
  expect(await Promise.all(['fine', 'soft', 'bad', 'json'].map(levels))).toEqual([
    [
      [30, 'fine: out'],
      [50, 'fine: err'],
      [30, 'ok'],
    ],
    [[40, 'blocked']],
    [[50, 'failed']],
    [
      [40, 'json: careful'],
      [30, 'ok'],
    ],
  ]);
});

test('a missing script or interpreter is named, and stops nothing', async () => {
  const flint = Watched.make(
    { 'hooks/a.lua': '', 'bin/.keep': '' },
    hook('RuntimeStart', './hooks/gone.ts') + hook('RuntimeStart', './hooks/a.lua'),
  );
  symlinkSync('/bin/cat', flint.path('bin/cat'));
  const { code, stderr } = await flint.run(['runtime', 'start'], { env: { PATH: flint.path('bin') } });
  expect([code, stderr]).toEqual([0, expect.stringMatching(/gone.ts was not found[\s\S]*lua was not found/)]);
  await flint.wait();
  expect((await flint.log()).match(/could not start\. .* was not found/g)).toHaveLength(2);
  expect(await flint.write({ 'hooks/gone.ts': '' }).status()).toMatchObject({
    status: 'running',
    problems: [{ kind: 'script' }, { kind: 'failed-run' }, { kind: 'failed-run' }],
  });
});

test('a timeout kills the whole group; an error is retried and exit 2 is not', async () => {
  const flint = await Watched.start(
    {},
    hook('RuntimeStart', 'sleep 600 & echo $! > child; wait', 'timeout = 1.5') +
      hook('RuntimeStart', 'echo $FLINT_ATTEMPT >> flaky; test $FLINT_ATTEMPT = 2', 'retries = 5') +
      hook('RuntimeStart', 'echo $FLINT_ATTEMPT >> blocked; exit 2', 'retries = 5'),
  );
  await flint.wait();
  expect(['flaky', 'blocked'].map((file) => flint.lines(file))).toEqual([['1', '2'], ['1']]);
  expect(isAlive(Number(flint.read('child')))).toBe(false);
  expect(await flint.log()).toMatch(/error Hook .* timed out after 1.5 s/);
});

test('names and values with quotes, substitutions, newlines and escapes stay text', async () => {
  const name = `$(touch pwned) \`touch pwned\` "it's"\n\x1b[31m\x9b2J; x`;
  const flint = await Watched.start(
    {},
    hook('StatusChanged', 'printf "%s|%s" "$FLINT_NOTE_TITLE" "$FLINT_TO" | tee seen'),
  );
  await flint.write({ [`Mesh/${name}.md`]: note('"$(touch pwned)\\n\\e[2J\\0"') }).wait();
  expect([flint.read('seen'), flint.has('pwned')]).toEqual([`${name}|$(touch pwned)\n\x1b[2J`, false]);
  for (const text of [
    await flint.log(),
    await flint.flint('runtime', 'logs', '--json'),
    readFileSync(flint.stateFile('runtime.log'), 'utf8'),
  ]) {
    expect(text).toContain('\\u001b[31m\\u009b2J');
    expect(text).not.toMatch(/(?!\n)\p{Cc}/u);
  }
});

test.runIf(process.platform === 'linux')(
  'hooks that hang, print 1 GB or leave a child hold up no other, and cost no memory',
  async () => {
    const flint = await Watched.start(
      { 'Mesh/a.md': note('a') },
      hook('StatusChanged', untilExists('go')) +
        hook('StatusChanged', 'head -c 1000000000 /dev/zero; touch printed') +
        hook('StatusChanged', `(${untilExists('go')}; echo late; touch child-lived) &`) +
        hook('StatusChanged', 'echo $FLINT_TO >> others'),
    );
    const { pid } = await flint.status();
    const peakMegabytes = () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    const before = peakMegabytes();
    flint.write({ 'Mesh/a.md': note('b') });
    await expect.poll(() => [flint.has('printed'), flint.lines('others')], { timeout: 90_000 }).toEqual([true, ['b']]);
    expect(peakMegabytes() - before).toBeLessThan(40);
    await flint.write({ go: '' }).wait();
    expect(await flint.log()).toContain('output cut at the limit of 64 KiB');
    await expect.poll(() => flint.has('child-lived')).toBe(true);
  },
);
