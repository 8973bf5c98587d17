/**
 * The daemon, and what other processes use to reach it. An edit travels one way:
 *
 *   watch/      says where to look, and is never believed
 *   reconcile/  compares the disk with the snapshot, which alone decides what happened
 *   store/      commits the new snapshot, its events and their runs in one transaction
 *   schedule/   runs what is queued
 *
 * Live edits, catch-up and rescans are all that one path.
 */

export { carryRuntimeState } from './control/carry.ts';
export { spawnDetached } from './control/detached.ts';
export {
  installLoginService,
  type LoginService,
  loginService,
  uninstallLoginService,
} from './control/login-service.ts';
export type { Problem, RuntimeStatus } from './control/protocol.ts';
export { toFailure } from './control/protocol.ts';
export { pauseRuntime, resumeRuntime, waitForRuntime } from './control/requests.ts';
export { listRuntimes, runningStatus } from './control/running.ts';
export { runInForeground, type Started, startRuntime } from './control/start.ts';
export { runtimeStatus } from './control/status.ts';
export { stopRuntime } from './control/stop.ts';
export { checkHooks, type Diagnosis, diagnose } from './insight/doctor.ts';
export { type ExplainedEvent, type Explanation, explainEdit, explainEvent } from './insight/explain.ts';
export { eventTypesFor, parseSince, requireKnownHook } from './insight/filters.ts';
export type { Finding } from './insight/finding.ts';
export { followEvents } from './insight/follow.ts';
export { flintsOnThisMachine, statusWithoutFail } from './insight/overview.ts';
export { type Retried, retryRuns } from './insight/retry.ts';
export { followLog, type LogEntry, readLog } from './log/read-log.ts';
export { isAlive, processStart } from './platform.ts';
export { detailOf } from './schedule/dispatcher.ts';
export { type KnownRuntime, knownRuntimes, runtimeId } from './state-folder.ts';
export type { EventFilter, RecordedEvent } from './store/event-history.ts';
export { withHistory } from './store/history.ts';
export type { HookActivity, RecordedRun, RunCounts } from './store/run-history.ts';
export { Store } from './store/store.ts';
export { until } from './until.ts';
