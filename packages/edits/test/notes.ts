import { statSync, utimesSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { type Folder, Sandbox } from '../../../test/support/sandbox.ts';
import { snapshot } from '../../../test/support/snapshot.ts';
import { type Planner, perform } from '../src/perform.ts';
import type { Session } from '../src/session.ts';
import { type UndoRequest, undo } from '../src/undo/undo.ts';

/** A Flint whose notes are changed in this process, and by the built command, through one journal. */
export class Notes {
  readonly flint: Folder;
  readonly session: Session;
  readonly warnings: string[] = [];

  constructor(files: Record<string, string | Buffer> = {}, machine = new Sandbox()) {
    this.flint = machine.flintFolder(`N${Notes.made++}`, files);
    const { FLINT_HOME } = process.env;
    process.env.FLINT_HOME = machine.env.FLINT_HOME;
    onTestFinished(() => {
      process.env.FLINT_HOME = FLINT_HOME;
    });
    const tell = ({ text }) => void this.warnings.push(text);
    const { root } = this.flint;
    this.session = { root, args: [], hooks: [], isRegistered: true, callers: [], origin: { source: 'command' }, tell };
  }

  private static made = 0;

  get root() {
    return this.flint.root;
  }

  perform(plan: Planner, key?: string) {
    return perform(this.session, plan, key);
  }

  edit(path: string, change: (text: string) => string, key?: string) {
    return this.perform((places) => {
      const source = places.read(path);
      return { operation: 'update', source, target: path, text: change(source.text) };
    }, key);
  }

  move(path: string, target: string) {
    return this.perform((places) => {
      const source = places.read(path);
      return { operation: 'move', source, target, text: source.text };
    });
  }

  undo(request: UndoRequest = {}) {
    return undo(this.session, request);
  }

  /** Every file and folder in Mesh/. */
  mesh() {
    return snapshot(this.flint.path('Mesh'));
  }

  /** Makes a note look long saved. */
  age(path: string) {
    utimesSync(this.flint.path(path), new Date(), new Date(statSync(this.flint.path(path)).mtimeMs - 60_000));
  }
}
