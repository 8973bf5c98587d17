import { basename } from 'node:path';
import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { lastStartFailure } from '@flint/daemon/log/start-failure';
import { approvalOf } from '@flint/edits/approval/check';
import { failedRunProblems, type Problem } from '@flint/engine/problems';
import { toFailure } from '@flint/files/error';
import { explainError } from '@flint/platform/explain-error';
import { withHistory } from '@flint/store/history';
import { runtimeId } from '@flint/store/state-folder';
import { loadConfig } from '@flint/vault/config-file';
import { readConfig } from '@flint/workspace/config';

/** What can be told of a runtime that is not running, with what would keep it from starting. */
export function readStoppedStatus(root: string): RuntimeStatus {
  const problems = lastStartFailure(root);
  const attempt = <T>(kind: Problem['kind'], read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      problems.push({ kind, ...toFailure(explainError(error)) });
      return undefined;
    }
  };
  const counts = attempt('database', () =>
    withHistory(root, ({ snapshot, queue }) => ({ notes: snapshot.countNotes(), queued: queue.countQueued() })),
  );
  const hooks = attempt('config', () => loadConfig(root).eventHooks) ?? [];
  const unapproved = approvalOf(root)?.failure;
  if (unapproved) problems.push({ kind: 'unapproved', ...unapproved });
  if (counts) problems.push(...withHistory(root, ({ runs }) => failedRunProblems(runs, hooks)));
  return {
    id: runtimeId(root),
    path: root,
    name: attempt('config', () => readConfig(root).name) ?? basename(root),
    status: 'stopped',
    pid: null,
    startedAt: null,
    version: null,
    build: null,
    eventCount: 0,
    notes: counts?.notes ?? 0,
    hooks: hooks.filter(({ enabled }) => enabled).length,
    queued: counts?.queued ?? 0,
    problems,
  };
}
