// How a command reaches a background process that only its owner may control. Both ends know one file in a folder of
// the owner's. It is a socket; on Windows it names a pipe, to which by default only the owner and administrators can write.
import { once } from 'node:events';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { OS } from '@flint/files/os';
import { processStart } from './systems/windows/processes.ts';

/** A socket's address holds about 104 bytes, and a longer one is cut without a word. */
const LONGEST_ADDRESS = 100;

interface ControlChannel {
  /** `name` is in the current folder. A file that is there is taken to be stale. */
  listen(server: Server, name: string): Promise<void>;
  /** Undefined, a missing file or a refusal all say that nobody listens. */
  connect(folder: string, name: string): Socket | undefined;
}

const unixSocket: ControlChannel = {
  async listen(server, name) {
    rmSync(name, { force: true });
    await once(server.listen(name), 'listening');
    chmodSync(name, 0o600);
  },

  connect(folder, name) {
    const address = join(folder, name);
    if (Buffer.byteLength(address) <= LONGEST_ADDRESS) return connect(address);
    // Node hands the address to the system before `connect` returns, so the folder is changed only for that instant.
    const before = process.cwd();
    process.chdir(folder);
    try {
      return connect(name);
    } finally {
      process.chdir(before);
    }
  },
};

/** Pipes' names are shared by all users. So ours cannot be guessed beforehand, and counts only while its maker lives. */
const namedPipe: ControlChannel = {
  async listen(server, name) {
    const id = crypto.randomUUID();
    const listening = once(server.listen(pipeOf(id)), 'listening');
    writeFileSync(name, `1 ${id} ${process.pid} ${processStart(process.pid)}\n`);
    await listening;
  },

  connect(folder, name) {
    const [, id, pid, started] = /^1 ([\w-]+) (\d+) (\d+)\n/.exec(readFileSync(join(folder, name), 'utf8')) ?? [];
    return id && processStart(Number(pid)) === started ? connect(pipeOf(id)) : undefined;
  },
};

function pipeOf(id: string): string {
  return `\\\\.\\pipe\\flint-${id}`;
}

export const controlChannel: ControlChannel = OS === 'windows' ? namedPipe : unixSocket;
