import { type RecordedEvent, sourceText, type Vocabulary } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { query } from '../api.ts';
import { clock, day } from '../format.ts';
import { useResource } from '../live.ts';
import { EventWords, subjectOf } from '../parts/event-words.tsx';
import { Empty, Failure, Notice } from '../parts/messages.tsx';
import { NoteLink } from '../parts/note-link.tsx';
import { OutcomeBadge } from '../parts/outcome.tsx';
import { Pager } from '../parts/pager.tsx';
import { hrefOf, type Route } from '../route.ts';
import { EventDetail } from './event-detail.tsx';
import type { ViewProps } from './view.ts';

const PAGE_SIZE = 100;
const NO_FILTER = { search: '', type: '', runs: '' };

type Save = [RecordedEvent, ...RecordedEvent[]];

export function Timeline({ flint, base, route }: ViewProps): JSX.Element {
  const [filter, setFilter] = useState(NO_FILTER);
  const [trail, setTrail] = useState<number[]>([]);
  const { data, error, isLoading } = useResource<{ events: RecordedEvent[]; hasMore: boolean }>(
    `${base}/events${query({ ...filter, before: trail.at(-1), limit: PAGE_SIZE })}`,
  );
  const bound = (key: keyof typeof filter) => ({
    value: filter[key],
    onInput({ currentTarget }: { currentTarget: { value: string } }) {
      setFilter({ ...filter, [key]: currentTarget.value });
      setTrail([]);
    },
  });
  const vocabulary = useResource<Vocabulary>('/page/vocabulary', 0, false).data;
  const saves = savesOf(data?.events ?? []);
  // A note may have moved since, often by the very hook that its row shows.
  const paths = useResource<Record<number, string | null>>(`/page${base}/paths?of=${saves.map(([{ seq }]) => seq)}`);
  const isFiltered = Object.values(filter).some(Boolean) || trail.length > 0;
  const isAwaitingFirstEdit =
    !isLoading && data && !isFiltered && saves.every(([{ type }]) => type.startsWith('Runtime'));
  return (
    <>
      <section class="list" aria-label="Timeline" aria-busy={isLoading}>
        <search class="toolbar">
          <input type="search" aria-label="Find a note" placeholder="Find a note" {...bound('search')} />
          <select aria-label="Type of event" {...bound('type')}>
            <option value="">All events</option>
            {Object.keys(vocabulary?.events ?? {}).map((type) => (
              <option key={type}>{type}</option>
            ))}
            <option value="*:*">Note commands</option>
          </select>
          <select aria-label="Runs" {...bound('runs')}>
            <option value="">Any outcome</option>
            <option value="any">Fired a hook</option>
            <option value="failed">A run failed</option>
          </select>
        </search>
        <Failure error={error} />
        {trail.length > 0 && (
          <Notice level="warning" message="These are older events. New ones arrive on the latest page." />
        )}
        {saves.map((save, at) => {
          const date = day(save[0].timestamp);
          const above = saves[at - 1]?.[0];
          return (
            <div key={save[0].seq}>
              {(!above || day(above.timestamp) !== date) && <h2 class="day">{date}</h2>}
              <div class="linked">
                <SaveRows save={save} route={route} />
                <NoteLink root={flint.path} path={paths.data?.[save[0].seq]} />
              </div>
            </div>
          );
        })}
        {data && isFiltered && saves.length === 0 && <Empty title="No event matches">Try fewer filters.</Empty>}
        {isAwaitingFirstEdit &&
          (flint.status === 'stopped' ? (
            <Empty title="Nothing is being watched">
              Start the runtime, then edit a note. Each change appears here.
            </Empty>
          ) : (
            <Empty title="Waiting for the first change">
              Edit a note in Obsidian or any editor: set its `status`, say, or add a tag. It appears here as you save.
            </Empty>
          ))}
        <Pager trail={trail} older={data?.hasMore ? data.events[0]?.seq : undefined} onChange={setTrail} />
      </section>
      {route.item !== undefined && <EventDetail base={base} route={route} id={route.item} />}
    </>
  );
}

function SaveRows({ save, route }: { save: Save; route: Route }): JSX.Element {
  const [first] = save;
  const [title, folder] = subjectOf(first);
  const isOpen = save.some(({ id }) => id === route.item);
  return (
    <a class="save" data-row href={hrefOf({ ...route, item: first.id })} aria-current={isOpen}>
      <time dateTime={first.timestamp}>{clock(first.timestamp)}</time>
      <span class="subject" title={title}>
        <bdi>{title}</bdi>
        <small>
          {[folder, first.source !== 'runtime' && sourceText(first), first.catchUp && 'caught up']
            .filter(Boolean)
            .join(' · ')}
        </small>
      </span>
      <span class="events">
        {worthALine(save).map((event) => (
          <span class="event" key={event.seq}>
            <EventWords event={event} />
            {event.runs.map(({ id, hook, outcome }) => (
              <OutcomeBadge key={id} hook={hook} outcome={outcome} />
            ))}
          </span>
        ))}
      </span>
    </a>
  );
}

/** Newest first, each with its events in their own order. */
function savesOf(events: RecordedEvent[]): Save[] {
  const saves: Save[] = [];
  for (const event of events) {
    const last = saves.at(-1);
    if (last && event.change !== null && last[0].change === event.change) last.push(event);
    else saves.push([event]);
  }
  return saves.reverse();
}

/** Leaves to the detail view the events that fired nothing and only repeat another of the same save. */
function worthALine(save: Save): RecordedEvent[] {
  const has = (pattern: RegExp): boolean => save.some(({ type }) => pattern.test(type));
  const isEcho = ({ type, payload }: RecordedEvent): boolean => {
    if (type === 'FileChanged') return !payload.frontmatterError && has(/^(?:FileCreated|Status|Tag|Field|Task)/);
    if (type !== 'FieldChanged') return false;
    return /^status$/i.test(payload.field) ? has(/^Status/) : /^tags?$/i.test(payload.field) && has(/^Tag/);
  };
  return save.filter((event) => event.runs.length > 0 || !isEcho(event));
}
