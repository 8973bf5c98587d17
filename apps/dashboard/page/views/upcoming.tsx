import type { Result } from '@flint/api';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { titleAndFolder } from '../format.ts';
import { useResource } from '../live.ts';
import { Button } from '../parts/controls.tsx';
import { EventName } from '../parts/event-words.tsx';
import { Empty, Failure, Notice } from '../parts/messages.tsx';
import { TimedRow } from '../parts/note-rows.tsx';
import { hrefOf } from '../route.ts';
import { useView } from '../view.ts';

const FIRST_SHOWN = 100;
const MOST_SHOWN = 1000;
/** While the runtime is stopped, the answer takes a reading of every note. */
const EVERY_MS = { running: 5000, stopped: 60_000 };

export function UpcomingView(): JSX.Element {
  const { flint, base, route } = useView();
  const [limit, setLimit] = useState(FIRST_SHOWN);
  const isStopped = flint.status === 'stopped';
  const { data, error, isLoading } = useResource<{ upcoming: Result<'hooks.upcoming'> }>(
    `${base}/upcoming?limit=${limit}`,
    EVERY_MS[isStopped ? 'stopped' : 'running'],
  );
  const entries = data?.upcoming ?? [];
  return (
    <section class="list" aria-label="Upcoming" aria-busy={isLoading}>
      <Failure error={error} />
      {isStopped && entries.length > 0 && (
        <Notice level="warning" message="None of this happens until the runtime is started." />
      )}
      {data && entries.length === 0 && (
        <Empty title="Nothing is waiting for a time">
          Hooks on `Schedule` or `DateReached`, and those that wait until a change has stood, list their next times
          here.
        </Empty>
      )}
      {entries.map(({ at, hook, type, path, detail, run }, index) => (
        <TimedRow
          key={`${at} ${hook} ${path} ${detail} ${run}`}
          time={at}
          above={entries[index - 1]?.at}
          href={hrefOf({ ...route, view: 'hooks', item: hook, part: run?.toString() })}
          subject={path === null ? [hook, 'Hook'] : titleAndFolder(path)}
          path={type === 'FileDeleted' ? null : path}
        >
          <span class="event">
            <EventName type={type} />
            <bdi class="words">{detail}</bdi>
            <span class="badge quiet">
              <bdi>{hook}</bdi>
            </span>
          </span>
        </TimedRow>
      ))}
      {entries.length === limit && limit < MOST_SHOWN && (
        <p class="pager">
          <Button label="Show more" onClick={() => setLimit(MOST_SHOWN)} />
        </p>
      )}
    </section>
  );
}
