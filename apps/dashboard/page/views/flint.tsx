import type { JSX } from 'preact';
import { call } from '../api.ts';
import { failureWord, plural } from '../format.ts';
import { useShortcuts } from '../keys.ts';
import { useAction, useStream } from '../live.ts';
import { Button } from '../parts/controls.tsx';
import { Failure, Notice } from '../parts/messages.tsx';
import { hrefOf, VIEWS } from '../route.ts';
import { useView, type View, ViewContext } from '../view.ts';
import { Health } from './health.tsx';
import { Hooks } from './hooks.tsx';
import { Settings } from './settings.tsx';
import { Timeline } from './timeline.tsx';
import { UpcomingView } from './upcoming.tsx';

const MOST_BADGES = 4;
const PAGES = {
  timeline: ['Timeline', Timeline],
  hooks: ['Hooks', Hooks],
  health: ['Health', Health],
  settings: ['Settings', Settings],
  upcoming: ['Upcoming', UpcomingView],
} as const;

export function FlintView({ flint, route }: Omit<View, 'base'>): JSX.Element {
  const { id, name, path, status, notes, hooks, queued, problems } = flint;
  const base = `/runtimes/${id}`;
  useStream(base);
  useShortcuts(route);
  const power = useAction();
  const isStopped = status === 'stopped';
  const toggle = () => power.run(() => (isStopped ? call('POST', '/runtimes', { path }) : call('DELETE', base)));
  const [, Page] = PAGES[route.view];
  return (
    <ViewContext.Provider value={{ flint, base, route }}>
      <header class="top">
        <div class="line">
          <h1 title={path}>
            <bdi>{name}</bdi>
          </h1>
          <span class="state" role="status">
            <span class={`dot ${status}`} /> {status}
          </span>
          <span class="facts grow">
            {plural(notes, 'note')} · {plural(hooks, 'hook')}
            {queued > 0 && ` · ${plural(queued, 'run')} waiting`}
          </span>
          <Button
            label={isStopped ? 'Start runtime' : 'Stop runtime'}
            class={isStopped ? 'primary' : 'small'}
            aria-busy={power.isBusy}
            onClick={toggle}
          />
        </div>
        <FailedRuns />
        <Failure error={power.error} showsOffline />
        {status === 'paused' && <Notice level="warning" message="Runs wait until you run `flint runtime resume`." />}
        <nav class="tabs" aria-label="Views">
          {VIEWS.map((view) => (
            <a key={view} href={hrefOf({ flint: id, view })} aria-current={view === route.view && 'page'}>
              {PAGES[view][0]}
              {view === 'health' && problems.length > 0 && <span class="badge bad">{problems.length}</span>}
            </a>
          ))}
        </nav>
      </header>
      <div class={route.item === undefined ? 'view' : 'view split'}>
        <Page />
      </div>
    </ViewContext.Provider>
  );
}

/** A badge for each hook whose failure nobody has dealt with, which leads to the run. */
function FailedRuns(): JSX.Element | null {
  const { id, problems } = useView().flint;
  const failures = problems.filter(({ hook, run }) => hook !== undefined && run !== undefined);
  if (failures.length === 0) return null;
  return (
    <nav class="toolbar" aria-label="Failures">
      {failures.slice(0, MOST_BADGES).map((problem) => (
        <a
          key={`${problem.kind} ${problem.run}`}
          class="badge bad link"
          title={problem.message}
          href={hrefOf({ flint: id, view: 'hooks', item: problem.hook, part: String(problem.run) })}
        >
          <span aria-hidden="true">✕</span>
          <bdi>{problem.hook}</bdi> <span>{failureWord(problem)}</span>
        </a>
      ))}
      {failures.length > MOST_BADGES && (
        <a class="badge bad link" href={hrefOf({ flint: id, view: 'hooks' })}>
          {failures.length - MOST_BADGES} more
        </a>
      )}
    </nav>
  );
}
