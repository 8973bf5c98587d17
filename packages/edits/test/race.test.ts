import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { writerFromLsof } from '@flint/platform/open-writers';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Sandbox, viaBinary } from '../../../test/support/sandbox.ts';
import { Notes } from './notes.ts';

const N = 'Mesh/n.md';
const TEXT = '---\nstatus: todo\n---\nFirst line\nSecond line\n';
const set = (notes: Notes, status: string) => notes.edit(N, (text) => text.replace(/status: .*/, `status: ${status}`));

/** Wraps calls of `fs` until the test ends, or the function that is returned is called. */
function wrap(names: string[], before: (name: string, ...args: unknown[]) => void) {
  const real = Object.fromEntries(names.map((name) => [name, fs[name]]));
  for (const name of names) {
    fs[name] = (...args) => {
      before(name, ...args);
      return real[name](...args);
    };
  }
  syncBuiltinESMExports();
  const restore = () => {
    Object.assign(fs, real);
    syncBuiltinESMExports();
  };
  onTestFinished(restore);
  return restore;
}

function once(name: string, act: () => void) {
  const restore = wrap([name], () => {
    restore();
    act();
  });
}

describe('a note in the middle of a save', () => {
  test.runIf(process.platform === 'linux')('is waited for though it looks whole', async () => {
    const notes = new Notes({ [N]: TEXT });
    const [fd, cut] = [fs.openSync(notes.flint.path(N), 'w'), TEXT.indexOf('Second')];
    fs.writeSync(fd, TEXT.slice(0, cut));
    const setting = set(notes, 'in-progress');
    await setTimeout(200);
    fs.writeSync(fd, TEXT.slice(cut));
    fs.closeSync(fd);
    await setting;
    expect(notes.flint.read(N)).toBe(TEXT.replace('todo', 'in-progress'));
  });

  test('fails the command if the save never ends', async () => {
    const { flint } = new Notes({ [N]: TEXT });
    const fd = fs.openSync(flint.path(N), 'w');
    const stderr = await viaBinary(flint).fails('note', 'set', 'n', 'completed=2026-01-02');
    fs.writeSync(fd, TEXT);
    fs.closeSync(fd);
    expect([stderr, flint.read(N)]).toEqual([expect.stringContaining(`(process ${process.pid})`), TEXT]);
  });

  test('is told from one that is empty, just saved or held open for appending', async () => {
    const notes = new Notes({ [N]: 'No line end', 'Mesh/empty.md': '' });
    notes.age('Mesh/empty.md');
    const fd = fs.openSync(notes.flint.path(N), 'a');
    onTestFinished(() => fs.closeSync(fd));
    let plans = 0;
    for (const path of [N, 'Mesh/empty.md']) await notes.edit(path, (text) => `${++plans}${text}`);
    expect(notes.mesh()).toEqual({ 'n.md': '1No line end', 'empty.md': '2' });
  });

  test('is known to lsof, where there is one', async ({ skip }) => {
    const file = new Sandbox().path('n.md');
    const writerWhileOpen = async (flags: string) => {
      const fd = fs.openSync(file, flags);
      return writerFromLsof(file).finally(() => fs.closeSync(fd));
    };
    const answer = await writerWhileOpen('w');
    skip(!answer);
    expect([answer?.writer, await writerWhileOpen('a')]).toEqual([
      expect.stringContaining(`process ${process.pid}`),
      {},
    ]);
  });
});

describe('a program that writes between two of our calls', () => {
  const CALLS = ['openSync', 'readSync', 'fstatSync', 'lstatSync', 'fdatasync', 'writeSync'];
  const saved = (text: string) => `${text}Theirs, and a good deal longer than anything of ours\n`;
  const WRITERS = {
    appending: (file: string) => fs.appendFileSync(file, saved('')),
    truncating: (file: string) => {
      const fd = fs.openSync(file, 'w');
      return setTimeout(5).then(() => {
        fs.writeSync(fd, saved(TEXT));
        fs.closeSync(fd);
      });
    },
    renaming: (file: string) => {
      fs.writeFileSync(`${file}.new`, saved(TEXT));
      fs.renameSync(`${file}.new`, file);
    },
  };

  test.each(Object.keys(WRITERS))('loses nothing, and nor do we: %s', async (kind) => {
    const notes = new Notes();
    const file = notes.flint.path(N);
    const statuses = ['in-progress', 'done', 'x'];
    // Seeded, from the calls between the journal's entry and the last look at the note.
    const cases = fc.sample(fc.tuple(fc.constantFrom(...statuses), fc.integer({ min: 1, max: 16 })), 30);
    let met = 0;
    for (const [status, call] of cases) {
      notes.flint.write({ [N]: TEXT });
      let [left, writing]: [number | undefined, unknown] = [undefined, undefined];
      const restore = wrap(CALLS, (name, path, flags) => {
        if (name === 'openSync' && path === file && flags === fs.constants.O_RDWR) left ??= call;
        if (left === undefined || --left !== 0) return;
        met++;
        writing = WRITERS[kind](file) ?? true;
      });
      await set(notes, status);
      restore();
      const ours = TEXT.replace('todo', status);
      const allowed = writing ? [saved(ours)] : [ours];
      await writing;
      // A save after our last look simply comes later.
      if (kind !== 'appending' && left !== undefined && left > -3) allowed.push(saved(TEXT));
      expect(allowed, `${status} at call ${call}`).toContain(notes.flint.read(N));
      expect(Object.keys(notes.mesh())).toEqual(['n.md']);
    }
    expect(met).toBeGreaterThan(20);
  });

  test('keeps a shorter save, or the command says that it could not', async () => {
    const notes = new Notes({ [N]: TEXT });
    once('fdatasync', () => notes.flint.write({ [N]: '---\nstatus: new\n---\n' }));
    await set(notes, 'in-progress');
    expect(notes.flint.read(N)).toBe('---\nstatus: in-progress\n---\n');

    notes.flint.write({ [N]: TEXT });
    once('writeSync', () => notes.flint.write({ [N]: '# Theirs, all of it new\n' }));
    await expect(set(notes, 'done')).rejects.toThrow('parts of both');
  });

  test('keeps a file that appears where a note was to go', async () => {
    const notes = new Notes({ [N]: TEXT });
    once('renameSync', () => notes.flint.write({ 'Mesh/m.md': 'Theirs' }));
    await expect(notes.move(N, 'Mesh/m.md')).rejects.toThrow('already exists');
    const restore = wrap(['openSync'], (_, path) => {
      if (path !== notes.flint.path('Mesh/c.md')) return;
      restore();
      notes.flint.write({ 'Mesh/c.md': 'Theirs' });
    });
    const creating = notes.perform(() => ({ operation: 'create', target: 'Mesh/c.md', text: 'Ours' }));
    await expect(creating).rejects.toThrow('already exists');
    expect(notes.mesh()).toEqual({ 'n.md': TEXT, 'm.md': 'Theirs', 'c.md': 'Theirs' });
  });

  test('has its links updated all the same', async () => {
    const notes = new Notes({ [N]: TEXT, 'Mesh/l.md': '[[n]]\n' });
    once('renameSync', () => notes.flint.write({ 'Mesh/l.md': 'Now [[n]] and [[n|again]]\n' }));
    expect(await notes.move(N, 'Mesh/m.md')).toMatchObject({ relinked: ['Mesh/l.md'], problems: [] });
    expect(notes.flint.read('Mesh/l.md')).toBe('Now [[m]] and [[m|again]]\n');
  });
});

test('a full disk leaves the note as it was', async () => {
  const notes = new Notes({ [N]: TEXT });
  once('writeSync', () => {
    throw Object.assign(new Error('no space left'), { code: 'ENOSPC' });
  });
  await expect(set(notes, 'in-progress')).rejects.toThrow('no space');
  expect(notes.flint.read(N)).toBe(TEXT);
  await expect(notes.undo()).rejects.toThrow('nothing to undo');
});

test('beside a process that appends every 25 ms no line is lost, and the file stays the same file', async () => {
  const notes = new Notes({ [N]: TEXT });
  const { ino, birthtimeMs } = fs.statSync(notes.flint.path(N));
  const script = `let count = 0;
    setInterval(() => {
      if (fs.existsSync('stop')) process.exit(console.log(count));
      fs.appendFileSync('${N}', \`line \${count++}\\n\`);
    }, 25);`;
  const appender = notes.flint.exec(process.execPath, ['-e', script]);
  try {
    await expect.poll(() => notes.flint.read(N)).toContain('line 0');
    for (const status of fc.sample(fc.stringMatching(/^[a-z]{1,30}$/), 30)) await set(notes, status);
    await set(notes, 'todo');
  } finally {
    notes.flint.write({ stop: '' });
  }
  const lines = Array.from({ length: Number((await appender).stdout) }, (_, count) => `line ${count}\n`);
  expect(notes.flint.read(N)).toBe(TEXT + lines.join(''));
  expect(fs.statSync(notes.flint.path(N))).toMatchObject({ ino, birthtimeMs });
});
