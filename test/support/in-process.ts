import { call } from '@flint/api';
import { expect, vi } from 'vitest';
import { Watched } from './watched.ts';

/** A Flint on which a test calls the operations of the API, and not only commands. */
export class InProcess extends Watched {
  /** What the operations have told their caller. */
  readonly told: string[] = [];

  static override make(files = {}, hooks = '') {
    const { root, env } = Watched.make(files, hooks);
    for (const name of ['HOME', 'USERPROFILE', 'FLINT_HOME']) vi.stubEnv(name, env[name]);
    return new InProcess(root, env);
  }

  static override start(files = {}, hooks = '') {
    return InProcess.make(files, hooks).start();
  }

  call(name, input = {}, caller = {}) {
    return call(name, input, { path: this.root, tell: ({ text }) => this.told.push(text), ...caller });
  }

  /** Expects a failure that was foreseen, and gives its code, cause and fix. */
  async refusal(name, input = {}) {
    const error = await this.call(name, input).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'FlintError' });
    return `${error.code}: ${error.message} ${error.fix}`;
  }
}
