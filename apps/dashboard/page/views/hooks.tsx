import type { Result } from '@flint/api';
import type { HookInfo } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { duration, failureWord, plural, triggerText } from '../format.ts';
import { useResource } from '../live.ts';
import { Chart } from '../parts/chart.tsx';
import { Select } from '../parts/controls.tsx';
import { Empty, Failure } from '../parts/messages.tsx';
import { hrefOf } from '../route.ts';
import { HOOKS_EVERY_MS, useView } from '../view.ts';
import { HookRuns } from './hook-runs.tsx';

const PERIODS = { hour: 'Last hour', day: 'Last 24 hours', week: 'Last 7 days', month: 'Last 30 days' };

type Activity = Result<'runs.activity'>;

export function Hooks(): JSX.Element {
  const { base, route } = useView();
  const [period, setPeriod] = useState('day');
  const config = useResource<{ hooks: HookInfo[] }>(`${base}/hooks`, HOOKS_EVERY_MS);
  const { data: activity, error } = useResource<Activity>(`${base}/activity?period=${period}`);
  const hookNamed = (name: string) => config.data?.hooks.find((hook) => hook.name === name);
  // While the configuration cannot be read, the history is all that there is to go by.
  const names = config.data?.hooks.map(({ name }) => name) ?? activity?.hooks.map(({ hook }) => hook) ?? [];
  const addOne = (
    <a class="button primary" href={hrefOf({ flint: route.flint, view: 'settings' })}>
      Add a hook
    </a>
  );
  return (
    <>
      <section class="list" aria-label="Hooks">
        <div class="toolbar">
          <Select label="Period" choices={PERIODS} value={period} onChange={setPeriod} />
          <span class="legend runs">runs</span>
          <span class="legend failures">failures</span>
          <span class="legend time">mean duration</span>
        </div>
        <Failure error={config.error ?? error} />
        {config.data && activity && names.length === 0 && (
          <Empty title="No hooks yet" action={addOne}>
            A hook does something when a note changes or a time comes. Each one gets a chart of its runs here.
          </Empty>
        )}
        <div class="tiles">
          {(config.data || config.error) &&
            activity &&
            names.map((name) => <Tile key={name} name={name} hook={hookNamed(name)} activity={activity} />)}
        </div>
      </section>
      {route.item !== undefined && <HookRuns key={route.item} name={route.item} hook={hookNamed(route.item)} />}
    </>
  );
}

function Tile({ name, hook, activity }: { name: string; hook?: HookInfo; activity: Activity }): JSX.Element {
  const { flint, route } = useView();
  const failure = flint.problems.find((problem) => problem.hook === name && problem.run !== undefined);
  const href = hrefOf({ ...route, item: name, part: failure?.run?.toString() });
  const own = activity.hooks.find((each) => each.hook === name);
  const { runs = 0, failures = 0, meanMs = null, maxMs = null } = own ?? {};
  const figures = {
    runs: runs.toLocaleString(),
    failed: failures.toLocaleString(),
    mean: duration(meanMs),
    slowest: duration(maxMs),
  };
  const label = `${name}: ${plural(runs, 'run')}, ${failures} failed, mean ${figures.mean}`;
  return (
    <a class="card tile" data-row href={href} aria-current={name === route.item}>
      <div class="line">
        <b class="grow">{name}</b>
        {failure && <span class="badge bad">{failureWord(failure)}</span>}
        {hook?.problem && <span class="badge bad">cannot start</span>}
        {hook?.enabled === false && <span class="badge quiet">disabled</span>}
      </div>
      <p class="facts">{hook && triggerText(hook)}</p>
      {own ? (
        <Chart buckets={own.buckets} from={Date.parse(activity.from)} bucketMs={activity.bucketMs} label={label} />
      ) : (
        <p class="chart facts">No runs in this period</p>
      )}
      <dl class="figures">
        {Object.entries(figures).map(([title, figure]) => (
          <div key={title} class={title === 'failed' && failures > 0 ? 'wrong' : ''}>
            <dt>{title}</dt>
            <dd>{figure}</dd>
          </div>
        ))}
      </dl>
    </a>
  );
}
