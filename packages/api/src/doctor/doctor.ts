import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { failedRunProblems, type Problem } from '@flint/engine/problems';
import { toFailure } from '@flint/files/error';
import type { EventHook } from '@flint/hooks/config/model';
import { withHistory } from '@flint/store/history';
import { loadConfig, readNoteScope } from '@flint/vault/config-file';
import { operation } from '../operation.ts';
import { runtimeStatus } from '../runtime/status.ts';
import { checkHooks } from './check-hooks.ts';
import { dateCheckFor } from './date-faults.ts';
import type { Finding } from './finding.ts';
import { surveyNotes } from './note-survey.ts';
import { checkLoginService } from './service-check.ts';
import { checkWatchRoom } from './watch-room.ts';

/** The doctor finds these problems itself, and lists all of them, where the runtime lists only the first few. */
const FOUND_ON_DISK: Problem['kind'][] = ['unreadable', 'too-large', 'frontmatter', 'failed-run'];
const MERE_WARNINGS: Problem['kind'][] = ['watch-limit', 'git', 'upgrade'];

/** Looks for all that could keep a hook from running. It changes nothing. Errors come first. */
export const doctor = operation({}, async (_, { root }) => {
  const { runtime, findings: ofRuntime } = await checkRuntime(root);
  const hooks = unlessBroken(() => loadConfig(root).eventHooks.filter(({ enabled }) => enabled)) ?? [];
  const scope = unlessBroken(() => readNoteScope(root));
  const survey = scope ? await surveyNotes(root, scope, dateCheckFor(hooks)) : { notes: 0, folders: 0, findings: [] };
  const { notes, folders, findings: ofNotes } = survey;
  const own = [...(await checkHooks(root)).findings, ...ofNotes];
  const reported = ofRuntime.filter((finding) => !own.some((each) => isSame(each, finding)));
  const lacks = (kind: Finding['kind']): boolean => !reported.some((finding) => finding.kind === kind);
  const cannotStart = (hook?: string): boolean =>
    own.some((finding) => finding.kind === 'script' && finding.hook === hook);
  const findings = [
    ...reported,
    ...checkLoginService(root),
    ...(unlessBroken(() => checkRuns(root, hooks)) ?? []).filter(({ kind, hook }) => lacks(kind) && !cannotStart(hook)),
    ...(lacks('watch-limit') ? checkWatchRoom(root, folders) : []),
    ...own,
  ].sort((a, b) => Number(b.level === 'error') - Number(a.level === 'error'));
  return { ok: findings.every(({ level }) => level !== 'error'), runtime, notes, folders, findings };
});

/** `runtime` is null when the runtime does not answer. */
async function checkRuntime(root: string): Promise<{ runtime: RuntimeStatus['status'] | null; findings: Finding[] }> {
  try {
    const { status, problems, queued } = await runtimeStatus(root);
    const findings = problems
      .filter(({ kind }) => !FOUND_ON_DISK.includes(kind))
      .map((problem): Finding => ({ level: MERE_WARNINGS.includes(problem.kind) ? 'warning' : 'error', ...problem }));
    if (status === 'stopped' || status === 'paused') {
      const message = `The runtime is ${status}, so no hook runs.${queued > 0 ? ` Runs waiting: ${queued}.` : ''}`;
      const fix = `Run \`flint runtime ${status === 'paused' ? 'resume' : 'start'}\`.`;
      findings.unshift({ level: 'warning', kind: 'runtime', message, fix });
    }
    return { runtime: status, findings };
  } catch (error) {
    return { runtime: null, findings: [{ level: 'error', kind: 'runtime', ...toFailure(error) }] };
  }
}

/** For a read that fails only on a bad configuration or database, which other findings report. */
function unlessBroken<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The history remembers failures and loops after the runtime has ended. */
function checkRuns(root: string, hooks: EventHook[]): Finding[] {
  return withHistory(root, ({ runs }) => [
    ...runs.latestOfEachHook().flatMap(({ hook, outcome, event }): Finding[] => {
      if (outcome !== 'looped' || !hooks.some(({ name }) => name === hook)) return [];
      const message = `Hook ${hook} was stopped in a loop, last on ${event.path ?? event.type}.`;
      const fix = 'Narrow its matcher, or have it write only when something differs.';
      return [{ level: 'error', kind: 'loop', message, fix, hook }];
    }),
    ...failedRunProblems(runs, hooks).map((problem): Finding => ({ level: 'warning', ...problem })),
  ]);
}

/** The runtime may word a finding at more length. */
function isSame(own: Finding, reported: Finding): boolean {
  return own.kind === reported.kind && (own.kind === 'missing-folder' || reported.message.startsWith(own.message));
}
