import { type HookInfo, type RecordedRun, workText } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, query } from '../api.ts';
import { moment, plural, titleAndFolder } from '../format.ts';
import { useAction, useResource } from '../live.ts';
import { Button, Select } from '../parts/controls.tsx';
import { Empty, Failure, Notice } from '../parts/messages.tsx';
import { Pager } from '../parts/pager.tsx';
import { Panel } from '../parts/panel.tsx';
import { RunCards } from '../parts/run.tsx';
import { useView } from '../view.ts';

const PAGE_SIZE = 20;

export function HookRuns({ name, hook }: { name: string; hook?: HookInfo }): JSX.Element {
  const { flint, base, route } = useView();
  const [failed, setFailed] = useState('');
  const [trail, setTrail] = useState<number[]>([]);
  const [retried, setRetried] = useState<{ runs: RecordedRun[] }>();
  const retry = useAction();
  const { data, error } = useResource<{ runs: RecordedRun[]; hasMore: boolean }>(
    `${base}/runs${query({ hook: name, failed, before: trail.at(-1), limit: PAGE_SIZE })}`,
  );
  const retryFailed = async () => setRetried(await call('POST', `${base}/runs/retry`, { failed: true, hook: name }));
  const dismissFailed = () => call('POST', `${base}/runs/dismiss`, { failed: true, hook: name });
  const hasFailures = flint.problems.some((problem) => problem.kind === 'failed-run' && problem.hook === name);
  const show = (only: string): void => {
    setFailed(only);
    setTrail([]);
  };
  return (
    <Panel label="Runs" title={name} about={hook?.description ?? ''}>
      {hook && <pre>{workText(hook)}</pre>}
      {hook?.problem && <Notice level="error" {...hook.problem} />}
      {route.part && <ChosenRun />}
      <div class="toolbar">
        <Select label="Outcome" choices={{ '': 'All runs', true: 'Failed runs' }} value={failed} onChange={show} />
        {hook?.kind === 'event' && hook.enabled && (
          <Button label="Retry all failed" aria-busy={retry.isBusy} onClick={() => retry.run(retryFailed)} />
        )}
        {hasFailures && <Button label="Dismiss all" onClick={() => retry.run(dismissFailed)} />}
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
      <Runs runs={data?.runs.toReversed().filter(({ id }) => String(id) !== route.part) ?? []} />
      <Pager trail={trail} older={data?.hasMore ? data.runs[0]?.id : undefined} onChange={setTrail} />
    </Panel>
  );
}

/** The run that a badge led to, however old it is. */
function ChosenRun(): JSX.Element {
  const { base, route } = useView();
  const { data, error } = useResource<RecordedRun>(`${base}/runs/${Number(route.part)}`);
  return (
    <section class="card chosen" aria-label={`Run ${route.part}`}>
      <Failure error={error} />
      <Runs runs={data ? [data] : []} />
    </section>
  );
}

function Runs({ runs }: { runs: RecordedRun[] }): JSX.Element {
  const subjectOf = ({ event }: RecordedRun): string => (event.path ? titleAndFolder(event.path)[0] : event.type);
  return (
    <ul>
      <RunCards
        runs={runs}
        linkOf={(run) => [subjectOf(run), { view: 'timeline', item: run.event.id }]}
        aboutOf={(run) => moment(run.startedAt ?? run.event.timestamp)}
      />
    </ul>
  );
}
