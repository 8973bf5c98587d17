/**
 * Events, the hooks that wait for them, and the one runner of users' scripts. This package knows no watcher:
 * it is given an event and answers which hooks want it and why the others do not.
 */
export { diagnoseCommand, isScriptName } from './runner/command.ts';
export { runScript, type ScriptRequest, type ScriptResult } from './runner/run-script.ts';
