import type { HookActivity, HookInfo, Problem } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { duration, failureWord, plural, triggerText } from '../format.ts';
import { useResource } from '../live.ts';
import { Chart } from '../parts/chart.tsx';
import { Empty, Failure } from '../parts/messages.tsx';
import { hrefOf } from '../route.ts';
import { HookRuns } from './hook-runs.tsx';
import { HOOKS_EVERY_MS, type ViewProps } from './view.ts';

const PERIODS = { hour: 'Last hour', day: 'Last 24 hours', week: 'Last 7 days', month: 'Last 30 days' };

interface Activity {
  from: string;
  bucketMs: number;
  hooks: HookActivity[];
}

export function Hooks({ flint, base, route }: ViewProps): JSX.Element {
  const [period, setPeriod] = useState('day');
  const config = useResource<{ hooks: HookInfo[] }>(`${base}/hooks`, HOOKS_EVERY_MS);
  const { data: activity, error } = useResource<Activity>(`${base}/activity?period=${period}`);
  const hooks = config.data?.hooks ?? [];
  // While the configuration cannot be read, the history is all that there is to go by.
  const names = config.data?.hooks.map(({ name }) => name) ?? activity?.hooks.map(({ hook }) => hook) ?? [];
  const failureOf = (name: string): Problem | undefined =>
    flint.problems.find(({ hook, run }) => hook === name && run !== undefined);
  const addOne = (
    <a class="button primary" href={hrefOf({ flint: route.flint, view: 'settings' })}>
      Add a hook
    </a>
  );
  return (
    <>
      <section class="list" aria-label="Hooks">
        <div class="toolbar">
          <select aria-label="Period" value={period} onInput={(event) => setPeriod(event.currentTarget.value)}>
            {Object.entries(PERIODS).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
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
            names.map((name) => (
              <a
                key={name}
                class="card tile"
                data-row
                href={hrefOf({ ...route, item: name, part: failureOf(name)?.run?.toString() })}
                aria-current={name === route.item}
              >
                <Tile
                  name={name}
                  hook={hooks.find((hook) => hook.name === name)}
                  activity={activity}
                  failure={failureOf(name)}
                />
              </a>
            ))}
        </div>
      </section>
      {route.item !== undefined && (
        <HookRuns
          key={route.item}
          flint={flint}
          base={base}
          route={route}
          name={route.item}
          hook={hooks.find(({ name }) => name === route.item)}
        />
      )}
    </>
  );
}

function Tile(props: { name: string; hook?: HookInfo; activity: Activity; failure?: Problem }): JSX.Element {
  const { name, hook, activity, failure } = props;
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
    <>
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
    </>
  );
}
