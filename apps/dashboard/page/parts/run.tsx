import type { RecordedRun, RunStanding } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../api.ts';
import { duration, facts } from '../format.ts';
import { useAction, useResource } from '../live.ts';
import { hrefOf, type Route } from '../route.ts';
import { useView } from '../view.ts';
import { Button } from './controls.tsx';
import { Failure } from './messages.tsx';
import { ActionLine, OutcomeBadge } from './outcome.tsx';
import { UndoRun } from './undo.tsx';

const MOST_ACTIONS_SHOWN = 50;

interface RunsProps {
  runs: RecordedRun[];
  /** The text and the target of a run's link, which names its hook or its note. */
  linkOf(run: RecordedRun): [text: string, to: Pick<Route, 'view' | 'item'>];
  /** Why or when it ran. */
  aboutOf(run: RecordedRun): string | undefined;
}

/** The items of a list of runs. */
export function RunCards({ runs, ...words }: RunsProps): JSX.Element[] {
  const { base } = useView();
  const { data } = useResource<Record<number, RunStanding>>(`/page${base}/standings?of=${runs.map(({ id }) => id)}`);
  return runs.map((run) => <RunCard key={run.id} run={run} standing={data?.[run.id]} {...words} />);
}

type Props = Omit<RunsProps, 'runs'> & { run: RecordedRun; standing?: RunStanding };

function RunCard({ run, standing, linkOf, aboutOf }: Props): JSX.Element {
  const { base, flint } = useView();
  const [text, to] = linkOf(run);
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
  const about = facts(
    aboutOf(run),
    `run ${id}`,
    attempt > 1 && `attempt ${attempt}`,
    durationMs !== null && duration(durationMs),
    outcome !== 'ok' && failedActions.length === 0 && summary,
    deliveredBy !== null && `delivered by run ${deliveredBy}`,
    retriedAs !== null && `retried as run ${retriedAs}`,
    standing?.failure === 'dismissed' && 'dismissed',
    standing?.edits === 'undone' && 'undone',
  );
  return (
    <li class="run">
      <div class="line">
        <OutcomeBadge outcome={outcome} />
        <div class="grow">
          <a href={hrefOf({ flint: flint.id, ...to })}>
            <bdi>{text}</bdi>
          </a>
        </div>
        <div class="toolbar">
          {isOver && deliveredBy === null && !run.event.type.includes(':') && (
            <Button label={outcome === 'ok' ? 'Run again' : 'Retry'} class="small" onClick={post('retry')} />
          )}
          {standing?.failure === 'open' && <Button label="Dismiss" class="small" onClick={post('dismiss')} />}
          {isOver && standing?.edits === 'standing' && (
            <Button label="Undo" class="small" aria-expanded={isUndoing} onClick={() => setUndoing(true)} />
          )}
        </div>
      </div>
      <p class="facts">{about}</p>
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
