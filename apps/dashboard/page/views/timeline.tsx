import { type RecordedEvent, sourceText, type Vocabulary } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { query } from '../api.ts';
import { facts } from '../format.ts';
import { useResource } from '../live.ts';
import { Select } from '../parts/controls.tsx';
import { EventWords, subjectOf } from '../parts/event-words.tsx';
import { Empty, Failure, Notice } from '../parts/messages.tsx';
import { TimedRow } from '../parts/note-rows.tsx';
import { OutcomeBadge } from '../parts/outcome.tsx';
import { Pager } from '../parts/pager.tsx';
import { hrefOf } from '../route.ts';
import { useView } from '../view.ts';
import { EventDetail } from './event-detail.tsx';

const PAGE_SIZE = 100;
const NO_FILTER = { search: '', type: '', runs: '' };
const OUTCOMES = { '': 'Any outcome', any: 'Fired a hook', failed: 'A run failed' };

type Save = [RecordedEvent, ...RecordedEvent[]];

export function Timeline(): JSX.Element {
  const { flint, base, route } = useView();
  const [filter, setFilter] = useState(NO_FILTER);
  const [trail, setTrail] = useState<number[]>([]);
  const { data, error, isLoading } = useResource<{ events: RecordedEvent[]; hasMore: boolean }>(
    `${base}/events${query({ ...filter, before: trail.at(-1), limit: PAGE_SIZE })}`,
  );
  const narrow = (changed: Partial<typeof filter>): void => {
    setFilter({ ...filter, ...changed });
    setTrail([]);
  };
  const vocabulary = useResource<Vocabulary>('/page/vocabulary', 0, false).data;
  const named = Object.fromEntries(Object.keys(vocabulary?.events ?? {}).map((type) => [type, type]));
  const types = { '': 'All events', ...named, '*:*': 'Note commands' };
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
          <input
            type="search"
            aria-label="Find a note"
            placeholder="Find a note"
            value={filter.search}
            onInput={(event) => narrow({ search: event.currentTarget.value })}
          />
          <Select label="Type of event" choices={types} value={filter.type} onChange={(type) => narrow({ type })} />
          <Select label="Runs" choices={OUTCOMES} value={filter.runs} onChange={(runs) => narrow({ runs })} />
        </search>
        <Failure error={error} />
        {trail.length > 0 && (
          <Notice level="warning" message="These are older events. New ones arrive on the latest page." />
        )}
        {saves.map((save, at) => (
          <SaveRow key={save[0].seq} save={save} above={saves[at - 1]} path={paths.data?.[save[0].seq]} />
        ))}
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
      {route.item !== undefined && <EventDetail id={route.item} />}
    </>
  );
}

function SaveRow({ save, above, path }: { save: Save; above?: Save; path?: string | null }): JSX.Element {
  const { route } = useView();
  const [first] = save;
  const [title, folder] = subjectOf(first);
  const about = facts(folder, first.source !== 'runtime' && sourceText(first), first.catchUp && 'caught up');
  const link = { href: hrefOf({ ...route, item: first.id }), isOpen: save.some(({ id }) => id === route.item) };
  return (
    <TimedRow time={first.timestamp} above={above?.[0].timestamp} subject={[title, about]} path={path} {...link}>
      {worthALine(save).map((event) => (
        <span class="event" key={event.seq}>
          <EventWords event={event} />
          {event.runs.map(({ id, hook, outcome }) => (
            <OutcomeBadge key={id} hook={hook} outcome={outcome} />
          ))}
        </span>
      ))}
    </TimedRow>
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
