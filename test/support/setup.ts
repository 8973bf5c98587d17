import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeEach } from 'vitest';
import { reasonToSkip } from './systems.ts';

// Code called in this process must never reach the real ~/.flint. Sandboxes give their commands a home of their own.
process.env.FLINT_HOME = join(tmpdir(), `flint-test-home-${process.pid}`);
// Nor may a hook that fails on purpose reach the developer's desktop.
Object.assign(process.env, { DISPLAY: '', WAYLAND_DISPLAY: '', DBUS_SESSION_BUS_ADDRESS: 'disabled:' });
// The build puts the version into its bundles. Commands that run in this process find it here.
globalThis.FLINT_VERSION = '0.0.0';
fc.configureGlobal({ seed: 20261220, numRuns: 200 });

beforeEach(({ task, skip }) => {
  const reason = reasonToSkip(task.file.name, task.name);
  if (reason) skip(reason);
});
