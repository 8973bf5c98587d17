import { type HookInfo, type RecordedRun, type Retried, workText } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, query } from '../api.ts';
import { moment, plural, titleAndFolder } from '../format.ts';
import { useAction, useResource } from '../live.ts';
import { Empty, Failure, Notice } from '../parts/messages.tsx';
import { Pager } from '../parts/pager.tsx';
import { Panel } from '../parts/panel.tsx';
import { RunCard, useStandings } from '../parts/run.tsx';
import { hrefOf } from '../route.ts';
import type { ViewProps } from './view.ts';

const PAGE_SIZE = 20;

export function HookRuns({
  base,
  route,
  name,
  hook,
  flint,
}: ViewProps & { name: string; hook?: HookInfo }): JSX.Element {
  const [failed, setFailed] = useState('');
  const [trail, setTrail] = useState<number[]>([]);
  const [retried, setRetried] = useState<Retried>();
  const retry = useAction();
  const { data, error } = useResource<{ runs: RecordedRun[]; hasMore: boolean }>(
    `${base}/runs${query({ hook: name, failed, before: trail.at(-1), limit: PAGE_SIZE })}`,
  );
  const retryFailed = async () => setRetried(await call('POST', `${base}/runs/retry`, { failed: true, hook: name }));
  const hasFailures = flint.problems.some((problem) => problem.kind === 'failed-run' && problem.hook === name);
  const show = (only: string): void => {
    setFailed(only);
    setTrail([]);
  };
  return (
    <Panel route={route} label="Runs" title={name} about={hook?.description ?? ''}>
      {hook && <pre>{workText(hook)}</pre>}
      {hook?.problem && <Notice level="error" {...hook.problem} />}
      {route.part && <ChosenRun base={base} route={route} />}
      <div class="toolbar">
        <select aria-label="Outcome" value={failed} onInput={(event) => show(event.currentTarget.value)}>
          <option value="">All runs</option>
          <option value="true">Failed runs</option>
        </select>
        {hook?.kind === 'event' && hook.enabled && (
          <button type="button" aria-busy={retry.isBusy} onClick={() => retry.run(retryFailed)}>
            Retry all failed
          </button>
        )}
        {hasFailures && (
          <button
            type="button"
            onClick={() => retry.run(() => call('POST', `${base}/runs/dismiss`, { failed: true, hook: name }))}
          >
            Dismiss all
          </button>
        )}
        <span class="facts" role="status">
          {retried && (retried.runs.length > 0 ? `${plural(retried.runs.length, 'run')} queued` : 'Nothing to retry')}
        </span>
      </div>
      <Failure error={retry.error ?? error} />
      {data?.runs.length === 0 && (
        <Empty title={failed ? 'No run has failed' : 'It has not run yet'}>
          Open an event in the timeline to see which hooks it fired, and why it missed the others.
        </Empty>
      )}
      <Runs
        base={base}
        route={route}
        runs={data?.runs.toReversed().filter(({ id }) => String(id) !== route.part) ?? []}
      />
      <Pager trail={trail} older={data?.hasMore ? data.runs[0]?.id : undefined} onChange={setTrail} />
    </Panel>
  );
}

/** The run that a badge led to, however old it is. */
function ChosenRun({ base, route }: Omit<ViewProps, 'flint'>): JSX.Element {
  const { data, error } = useResource<RecordedRun>(`${base}/runs/${Number(route.part)}`);
  return (
    <section class="card chosen" aria-label={`Run ${route.part}`}>
      <Failure error={error} />
      <Runs base={base} route={route} runs={data ? [data] : []} />
    </section>
  );
}

function Runs({ base, route, runs }: Omit<ViewProps, 'flint'> & { runs: RecordedRun[] }): JSX.Element {
  const standings = useStandings(base, runs);
  return (
    <ul>
      {runs.map((run) => (
        <RunCard
          key={run.id}
          base={base}
          run={run}
          standing={standings[run.id]}
          about={moment(run.startedAt ?? run.event.timestamp)}
        >
          <a href={hrefOf({ flint: route.flint, view: 'timeline', item: run.event.id })}>
            <bdi>{run.event.path ? titleAndFolder(run.event.path)[0] : run.event.type}</bdi>
          </a>
        </RunCard>
      ))}
    </ul>
  );
}
