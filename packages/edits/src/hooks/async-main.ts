// The process of one `async = true` hook. Its job comes on stdin, from the command that has already returned.
import { readFileSync } from 'node:fs';
import { loadConfig } from '@flint/vault/config-file';
import { followUp } from '../perform.ts';
import type { Session } from '../session.ts';
import { type BackgroundJob, heed } from './phases.ts';
import { runHook } from './run-hook.ts';

const { root, args, callers, origin, ...run }: BackgroundJob = JSON.parse(readFileSync(0, 'utf8'));
const session: Session = { root, args, callers, origin, hooks: [], isRegistered: true, tell: () => {} };
runHook(session, run).then(async (outcome) => {
  const followUps = heed(session, run.hook.name, run.event.payload, outcome);
  if (followUps.length > 0) await followUp({ ...session, hooks: loadConfig(root).operationHooks }, followUps);
});
