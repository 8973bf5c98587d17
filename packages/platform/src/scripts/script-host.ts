import type { Failure } from '@flint/files/error';
import type { Command } from './command.ts';
import type { Variables } from './environment.ts';
import type { Launched } from './launch.ts';
import type { ScriptRequest } from './run-script.ts';

/** How one kind of system runs users' commands. */
export interface ScriptHost {
  /** Throws when the command cannot or must not start. */
  start(start: ScriptStart): ScriptProcess;
  /** Why a command whose script, if it names one, is there would not start. */
  diagnose(command: Command, root: string): Failure | undefined;
  isOnPath(program: string, root: string): boolean;
}

export interface ScriptStart extends Pick<ScriptRequest, 'root' | 'input' | 'launchers'> {
  command: Command;
  /** They reach the command as they are, never through the shell's parser. */
  args: readonly string[];
  cwd: string;
  env: Variables;
  /** The bytes to keep of stdout and of stderr. Without them it gets our own streams and process group. */
  limits: [number, number] | undefined;
}

export interface ScriptProcess extends Launched {
  /** Reads output as it comes. */
  follow(): void;
  /** Ends it and all that it started. Its exit is then that of SIGKILL. */
  kill(pid: number): void;
  /** Call once it has exited, or has failed to start. */
  finish(): Output[] | Promise<Output[]>;
}

export interface Output {
  text: string;
  truncated: boolean;
}

/** The start of one output stream. */
export class KeptOutput {
  private readonly chunks: Buffer[] = [];
  private truncated = false;

  constructor(private room: number) {}

  /** Copies what it keeps, so the caller may use `bytes` again. */
  add(bytes: Buffer): void {
    const kept = Math.min(bytes.length, this.room);
    if (kept > 0) this.chunks.push(Buffer.from(bytes.subarray(0, kept)));
    this.room -= kept;
    this.truncated ||= kept < bytes.length;
  }

  result(): Output {
    return { text: Buffer.concat(this.chunks).toString(), truncated: this.truncated };
  }
}
