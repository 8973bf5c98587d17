// What front ends need beside `call` to show hooks, history and runtimes. The dashboard's page bundles this file, so
// its values must come from modules that import nothing of Node's.

export type { RuntimeStatus } from '@flint/daemon/control/protocol';
export type { LogEntry } from '@flint/daemon/log/read-log';
export type { ActionPreview } from '@flint/edits/actions/preview';
export type { NoteDiff } from '@flint/edits/plan/diff';
export type { Problem } from '@flint/engine/problems';
export { durationOf } from '@flint/files/duration';
export type { EventDraft } from '@flint/hooks/events/event';
export type { JsonValue } from '@flint/hooks/public-types';
export type { Recipe } from '@flint/hooks/recipes';
export { matcherText, sourceText, workText } from '@flint/hooks/summaries';
export { isTable } from '@flint/notes/values';
export type { ActionResult } from '@flint/store/action-results';
export type { RecordedEvent } from '@flint/store/event-history';
export type { RecordedRun, RunCounts } from '@flint/store/run-history';
export type { HookInfo } from '@flint/vault/list-hooks';
export type { RunStanding } from './history/retry.ts';
export { hooksOnOtherEvents, missedHooks } from './hooks/concerned.ts';
export type { ExplainedEvent, Explanation } from './hooks/explain.ts';
export type { HookDetails } from './hooks/manage.ts';
export type { Field, Trigger, Vocabulary } from './hooks/vocabulary.ts';
