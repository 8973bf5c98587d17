import type { RecordedRun, RunStanding } from '@flint/api/hooks';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../api.ts';
import { duration } from '../format.ts';
import { useAction, useResource } from '../live.ts';
import { Failure } from './messages.tsx';
import { ActionLine, OutcomeBadge } from './outcome.tsx';
import { UndoRun } from './undo-run.tsx';

const MOST_ACTIONS_SHOWN = 50;

/** By id, what can still be done about these runs. */
export function useStandings(base: string, runs: { id: number }[]): Record<number, RunStanding> {
  return useResource<Record<number, RunStanding>>(`/page${base}/standings?of=${runs.map(({ id }) => id)}`).data ?? {};
}

interface Props {
  base: string;
  run: RecordedRun;
  standing?: RunStanding;
  /** Its hook, or its note. */
  children: ComponentChildren;
  /** Why or when it ran. */
  about?: string;
}

export function RunCard({ base, run, standing, about, children }: Props): JSX.Element {
  const { id, outcome, attempt, summary, durationMs, retriedAs, deliveredBy, actions = [] } = run;
  const [isUndoing, setUndoing] = useState(false);
  const request = useAction();
  const address = `${base}/runs/${id}`;
  const post = (verb: string) => () => request.run(() => call('POST', `${address}/${verb}`));
  const failedActions = actions.filter((action) => action.outcome === 'failed');
  // A batch may have done thousands.
  const shown =
    actions.length > MOST_ACTIONS_SHOWN
      ? [...new Set([...failedActions, ...actions])].slice(0, MOST_ACTIONS_SHOWN)
      : actions;
  const isOver = retriedAs === null && !['waiting', 'queued', 'running'].includes(outcome);
  const facts = [
    about,
    `run ${id}`,
    attempt > 1 && `attempt ${attempt}`,
    durationMs !== null && duration(durationMs),
    outcome !== 'ok' && failedActions.length === 0 && summary,
    deliveredBy !== null && `delivered by run ${deliveredBy}`,
    retriedAs !== null && `retried as run ${retriedAs}`,
    standing?.failure === 'dismissed' && 'dismissed',
    standing?.edits === 'undone' && 'undone',
  ];
  return (
    <li class="run">
      <div class="line">
        <OutcomeBadge outcome={outcome} />
        <div class="grow">{children}</div>
        <div class="toolbar">
          {isOver && deliveredBy === null && !run.event.type.includes(':') && (
            <button type="button" class="small" onClick={post('retry')}>
              {outcome === 'ok' ? 'Run again' : 'Retry'}
            </button>
          )}
          {standing?.failure === 'open' && (
            <button type="button" class="small" onClick={post('dismiss')}>
              Dismiss
            </button>
          )}
          {isOver && standing?.edits === 'standing' && (
            <button type="button" class="small" aria-expanded={isUndoing} onClick={() => setUndoing(true)}>
              Undo
            </button>
          )}
        </div>
      </div>
      <p class="facts">{facts.filter(Boolean).join(' · ')}</p>
      <Failure error={request.error} showsOffline />
      {shown.map((action) => (
        <ActionLine key={`${action.event} ${action.step}`} {...action} />
      ))}
      {shown.length < actions.length && <p class="facts">{actions.length - shown.length} more actions</p>}
      {isUndoing && <UndoRun address={address} onClose={() => setUndoing(false)} />}
      <Output stream="stdout" text={run.stdout} />
      <Output stream="stderr" text={run.stderr} />
      {run.truncated && <p class="facts">The output was cut at its limit.</p>}
    </li>
  );
}

function Output({ stream, text }: { stream: string; text: string }): JSX.Element | null {
  if (text.trim() === '') return null;
  // Colour codes are meant for a terminal, and would show as noise.
  const plain = text.replace(/\p{Cc}\[[\d;]*m/gu, '').trimEnd();
  return (
    <figure class={`output ${stream}`}>
      <figcaption>{stream}</figcaption>
      <pre>{plain}</pre>
    </figure>
  );
}
