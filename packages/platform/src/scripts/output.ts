import { spawn } from 'node:child_process';
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { attempt } from '@flint/files/attempt';
import { type Pipe, reusePipe, takePipe, takeWriteEnd } from './pipes.ts';
import { KeptOutput, type Output } from './script-host.ts';

/** Every stream is read through this one buffer, so a script that prints gigabytes costs no memory. */
const scratch = Buffer.allocUnsafe(64 * 1024);
/** This many reads take more than a pipe can hold, so anything further comes from a background child. */
const MOST_READS_AFTER_EXIT = 32;

/** Collects the start of one output stream of a script. */
export class OutputCapture {
  /** The descriptor that the script writes to. */
  readonly writeEnd: number;
  private readonly pipe: Pipe = takePipe();
  private readonly kept: KeptOutput;
  private reader: Socket | undefined;

  constructor(limit: number) {
    this.kept = new KeptOutput(limit);
    this.writeEnd = takeWriteEnd(this.pipe);
  }

  /** Reads as output comes. A script that ends before it could fill the pipe needs none of this. */
  follow(): void {
    const onread = { buffer: scratch, callback: (length: number) => this.keep(length) };
    const fd = openSync(this.pipe.path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.reader = new Socket({ fd, writable: false, onread } as SocketConstructorOpts);
    this.reader.on('error', () => {}).resume();
  }

  /** Call once the script has exited. */
  finish(): Output {
    this.reader?.destroy();
    closeSync(this.writeEnd);
    if (this.drain()) reusePipe(this.pipe);
    else this.leaveToBackgroundChild();
    return this.kept.result();
  }

  private keep(length: number): boolean {
    this.kept.add(scratch.subarray(0, length));
    return true;
  }

  /** Whether the end was reached, which means that no process holds the pipe any more. */
  private drain(): boolean {
    try {
      for (let reads = 0; reads < MOST_READS_AFTER_EXIT; reads++) {
        const length = readSync(this.pipe.fd, scratch);
        if (length === 0) return true;
        this.keep(length);
      }
    } catch {
      // EAGAIN says that the pipe is empty, and that some process still holds it.
    }
    return false;
  }

  /** A background child would die of SIGPIPE without a reader, so `cat` reads for as long as the child lives. */
  private leaveToBackgroundChild(): void {
    const options = { cwd: '/', env: { PATH: process.env.PATH }, detached: true };
    // If no process can be started, the run's own result matters more.
    const reader = attempt(() => spawn('cat', { ...options, stdio: [this.pipe.fd, 'ignore', 'ignore'] }));
    reader?.on('error', () => {}).unref();
    closeSync(this.pipe.fd);
  }
}
