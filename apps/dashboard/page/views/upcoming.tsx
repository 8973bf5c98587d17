import type { Upcoming } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { clock, day, titleAndFolder } from '../format.ts';
import { useResource } from '../live.ts';
import { EventName } from '../parts/event-words.tsx';
import { Empty, Failure, Notice } from '../parts/messages.tsx';
import { NoteLink } from '../parts/note-link.tsx';
import { hrefOf } from '../route.ts';
import type { ViewProps } from './view.ts';

const FIRST_SHOWN = 100;
const MOST_SHOWN = 1000;
/** While the runtime is stopped, the answer takes a reading of every note. */
const EVERY_MS = { running: 5000, stopped: 60_000 };

export function UpcomingView({ flint, base, route }: ViewProps): JSX.Element {
  const [limit, setLimit] = useState(FIRST_SHOWN);
  const isStopped = flint.status === 'stopped';
  const { data, error, isLoading } = useResource<{ upcoming: Upcoming[] }>(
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
      {entries.map(({ at, hook, type, path, detail, run }, index) => {
        const [title, folder] = path === null ? [hook, 'Hook'] : titleAndFolder(path);
        const above = entries[index - 1];
        return (
          <div key={`${at} ${hook} ${path} ${detail} ${run}`}>
            {(!above || day(above.at) !== day(at)) && <h2 class="day">{day(at)}</h2>}
            <div class="linked">
              <a class="save" data-row href={hrefOf({ ...route, view: 'hooks', item: hook, part: run?.toString() })}>
                <time dateTime={at}>{clock(at)}</time>
                <span class="subject" title={title}>
                  <bdi>{title}</bdi>
                  <small>{folder}</small>
                </span>
                <span class="events">
                  <span class="event">
                    <EventName type={type} />
                    <bdi class="words">{detail}</bdi>
                    <span class="badge quiet">
                      <bdi>{hook}</bdi>
                    </span>
                  </span>
                </span>
              </a>
              <NoteLink root={flint.path} path={type === 'FileDeleted' ? null : path} />
            </div>
          </div>
        );
      })}
      {entries.length === limit && limit < MOST_SHOWN && (
        <p class="pager">
          <button type="button" onClick={() => setLimit(MOST_SHOWN)}>
            Show more
          </button>
        </p>
      )}
    </section>
  );
}
