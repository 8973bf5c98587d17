// What the writing side relies on. The simulation proves something about real notes only while both disks pass this.
import { realWorld } from '@flint/edits/commit/real-world';
import { OS } from '@flint/files/os';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { Process } from './simulation/process.ts';
import { Simulation } from './simulation/simulation.ts';

const [A, B] = ['Mesh/a.md', 'Mesh/b.md'];
const FILES = { [A]: 'first', [B]: 'second' };

/** Each gives a disk with `FILES`, a way for another program to write in place, and a way to wait for a flush. */
const DISKS = {
  real() {
    const folder = new Sandbox().folder('vault', FILES);
    const rivalWrites = (path: string, text: string) => folder.write({ [path]: text });
    return { disk: realWorld(folder.root).disk, rivalWrites, pass: async () => {} };
  },
  simulated() {
    const sim = new Simulation(FILES);
    const rivalWrites = (path: string, text: string) => sim.disk.write(path, text);
    return { disk: new Process(sim).world.disk, rivalWrites, pass: () => sim.wait(10) };
  },
};

const failsWith = (code: string) => expect.objectContaining({ code });
const textOf = (file) => file.read(0, 100).toString();

function closedLater(file) {
  onTestFinished(() => file.close());
  return file;
}

describe.each(Object.keys(DISKS))('the %s disk', (kind) => {
  test('tells files from folders and from nothing', () => {
    const { disk } = DISKS[kind]();
    for (const look of [disk.stat, disk.lstat]) {
      expect([look(A).size, look(A).isFile(), look(A).isDirectory()]).toEqual([5, true, false]);
      expect([look('Mesh').isDirectory(), look('Mesh/none.md')]).toEqual([true, undefined]);
    }
    expect(disk.stat(A).ino).not.toBe(disk.stat(B).ino);
    const entries = disk.list('Mesh').map((entry) => `${entry.name} ${entry.isFile()} ${entry.isDirectory()}`);
    expect(entries.sort()).toEqual(['a.md true false', 'b.md true false']);
    expect([disk.read(A).toString(), disk.checkWritable(A), disk.checkWritable('none')]).toEqual([
      'first',
      true,
      false,
    ]);
    expect(disk.realPath(A).replaceAll('\\', '/')).toBe(`${disk.realPath('').replaceAll('\\', '/')}/${A}`);
  });

  test.each([
    ['read', 'none'],
    ['list', 'none'],
    ['realPath', 'none'],
    ['open', 'none', 'read'],
    ['open', 'none', 'edit'],
    ['create', 'none/a.md'],
    ['rename', 'none', 'other'],
    ['rename', A, 'none/a.md'],
    ['remove', 'none'],
    ['removeFolder', 'none'],
  ])('fails with ENOENT to %s %s', (name, ...args) => {
    const { disk } = DISKS[kind]();
    expect(() => disk[name](...args)).toThrow(failsWith('ENOENT'));
    expect(disk.read(A).toString()).toBe('first');
  });

  test('edits a file in place', () => {
    const { disk } = DISKS[kind]();
    const { ino, birthtimeMs } = disk.stat(A);
    const file = closedLater(disk.open(A, 'edit'));
    file.write(Buffer.from('IR'), 1);
    expect([textOf(file), file.read(3, 100).toString(), file.read(9, 1).length]).toEqual(['fIRst', 'st', 0]);
    file.write(Buffer.from('T one'), 4);
    expect(textOf(file)).toBe('fIRsT one');
    file.truncate(3);
    expect(disk.read(A).toString()).toBe('fIR');
    expect(file.stat()).toMatchObject({ ino, birthtimeMs, size: 3 });
  });

  test('leaves the bytes that were read as they are', () => {
    const { disk } = DISKS[kind]();
    const file = closedLater(disk.open(A, 'edit'));
    const read = [disk.read(A), file.read(0, 5)];
    file.write(Buffer.from('other'), 0);
    expect(read.map(String)).toEqual(['first', 'first']);
  });

  test('appends after what another program has written since the file was opened', () => {
    const { disk, rivalWrites } = DISKS[kind]();
    const file = closedLater(disk.open(A, 'edit'));
    rivalWrites(A, 'first, theirs');
    file.append(Buffer.from(', ours'));
    expect([textOf(file), disk.read(A).toString()]).toEqual(Array(2).fill('first, theirs, ours'));
  });

  test('creates a file only where nothing is', () => {
    const { disk } = DISKS[kind]();
    expect([disk.create(A), disk.read(A).toString()]).toEqual([undefined, 'first']);
    const file = closedLater(disk.create('Mesh/new.md'));
    expect(file.stat().size).toBe(0);
    file.append(Buffer.from('new'));
    expect([textOf(file), disk.read('Mesh/new.md').toString()]).toEqual(['new', 'new']);
  });

  test('renames a file over another, and it stays the same file', () => {
    const { disk } = DISKS[kind]();
    const { ino, birthtimeMs, mtimeMs } = disk.stat(A);
    expect([B, A, 'Mesh/free.md'].map((to) => disk.wouldOverwrite(A, to))).toEqual([true, false, false]);
    disk.rename(A, B);
    expect([disk.stat(A), disk.read(B).toString()]).toEqual([undefined, 'first']);
    expect(disk.stat(B)).toMatchObject({ ino, birthtimeMs, mtimeMs });
  });

  // Windows does not let an open file be replaced.
  test.skipIf(OS === 'windows')('keeps an open file when it is moved, replaced or removed', () => {
    const { disk } = DISKS[kind]();
    const [moved, replaced] = [closedLater(disk.open(A, 'edit')), closedLater(disk.open(B, 'read'))];
    disk.rename(A, B);
    moved.append(Buffer.from('!'));
    expect(disk.read(B).toString()).toBe('first!');
    expect(textOf(replaced)).toBe('second');
    disk.remove(B);
    expect([disk.stat(B), textOf(moved)]).toEqual([undefined, 'first!']);
    expect(closedLater(disk.create(B)).stat().ino).not.toBe(moved.stat().ino);
  });

  test('makes folders with those above them, and removes only empty ones', () => {
    const { disk } = DISKS[kind]();
    for (const folder of ['Mesh/x/y', 'Mesh/x/y', 'Mesh']) disk.makeFolder(folder);
    expect(() => disk.removeFolder('Mesh/x')).toThrow(failsWith('ENOTEMPTY'));
    disk.removeFolder('Mesh/x/y');
    expect([disk.list('Mesh/x'), disk.list('Mesh').length]).toEqual([[], 3]);
  });

  test('flushes, and takes no reader for a writer', async () => {
    const { disk, pass } = DISKS[kind]();
    const file = closedLater(disk.open(A, 'edit'));
    file.append(Buffer.from('!'));
    await Promise.all([file.flush(), disk.flushFolder('Mesh'), pass()]);
    expect(disk.read(A).toString()).toBe('first!');
    closedLater(disk.open(B, 'read'));
    const writers = await disk.writersOf([B]);
    expect(writers?.get(B)).toBeUndefined();
  });
});
