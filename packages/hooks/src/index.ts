/**
 * Events, the hooks that wait for them, and the one runner of users' scripts. This package knows no watcher:
 * it turns two states of a file into events, and answers which hooks want an event and why the others do not.
 */
export { addHook, removeHook, setHookEnabled } from './config/edit.ts';
export { hooksJsonSchema } from './config/json-schema.ts';
export { findHook, type HookInfo, listHooks } from './config/listing.ts';
export { CONFIG_FILE, loadConfig, parseConfig, readNoteScope } from './config/load.ts';
export type { EventHook, HooksConfig, OperationHook, RuntimeSettings } from './config/model.ts';
export { NoteScope } from './config/note-scope.ts';
export { type OperationName, operationHooksFor } from './config/operations.ts';
export { connectionEvents, sessionEvents, sessionOf } from './events/agent-and-connection.ts';
export { EVENT_TYPES, type EventDraft, stampEvent } from './events/event.ts';
export { type FieldDiff, frontmatterDiff } from './events/frontmatter-diff.ts';
export { type NoteVersion, noteEvents } from './events/note-events.ts';
export { withoutHookVariables } from './events/outside-hook.ts';
export { sampleChange, sampleEvent, sampleNote } from './events/sample.ts';
export { hookVariables } from './events/variables.ts';
export { anyGlob } from './match/globs.ts';
export { judge, judgeAnyHook, type Verdict } from './match/judge.ts';
export { type Judgement, judgementOf } from './match/judgement.ts';
export { compileMatcher, type MatcherSpec, type MatchFacts } from './match/matcher.ts';
export { matcherText } from './match/matcher-text.ts';
export type { EventType, FlintEvent, HookInput, OperationInput, OperationPayload } from './public-types.ts';
export { diagnoseCommand, isScriptName } from './runner/command.ts';
export { eventScript } from './runner/event-script.ts';
export { openInputFile } from './runner/input-file.ts';
export { Launchers } from './runner/launchers.ts';
export { type HookReply, parseReply } from './runner/reply.ts';
export { runScript, type ScriptRequest, type ScriptResult } from './runner/run-script.ts';
export { listVault, type Vault } from './vault.ts';
