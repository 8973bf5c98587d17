import { type ExplainedEvent, type Explanation, type FieldDiff, type Judgement, sourceText } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { moment, valueText } from '../format.ts';
import { useResource } from '../live.ts';
import { EventWords, subjectOf } from '../parts/event-words.tsx';
import { Failure, Notice } from '../parts/messages.tsx';
import { Panel } from '../parts/panel.tsx';
import { RunCard, useStandings } from '../parts/run.tsx';
import { hrefOf, type Route } from '../route.ts';

interface Props {
  base: string;
  route: Route;
}

export function EventDetail({ base, route, id }: Props & { id: string }): JSX.Element {
  const { data, error } = useResource<Explanation>(`${base}/events/${encodeURIComponent(id)}`);
  const { diff = [], events = [], notices = [] } = data ?? {};
  const [first] = events;
  const isAddressed = (name: string): boolean =>
    events.some(({ hooks, runs }) => [...hooks.filter(isConcerned), ...runs].some(({ hook }) => hook === name));
  const others = first?.hooks.filter(({ hook }) => !isAddressed(hook)) ?? [];
  const about = [
    first?.timestamp && moment(first.timestamp),
    first && subjectOf(first)[1],
    first && `source ${sourceText(first)}`,
    first?.catchUp && 'found at start',
  ];
  return (
    <Panel
      route={route}
      label="Event"
      title={first ? subjectOf(first)[0] : 'Event'}
      about={about.filter(Boolean).join(' · ')}
    >
      <Failure error={error} />
      {notices.map((notice) => (
        <Notice key={notice} level="warning" message={notice} />
      ))}
      {(diff.length > 0 || (first && 'frontmatter' in first.payload)) && <Diff diff={diff} />}
      {events.length > 0 && <h3>Events and hooks</h3>}
      {events.map((event, at) => (
        <EventCard key={`${event.id} ${at}`} base={base} route={route} event={event} />
      ))}
      {others.length > 0 && (
        <details>
          <summary>Hooks on other events ({others.length})</summary>
          <ul>
            {others.map((judgement) => (
              <Miss key={judgement.hook} judgement={judgement} />
            ))}
          </ul>
        </details>
      )}
      {first && (
        <details>
          <summary>The events as JSON</summary>
          <pre>
            {JSON.stringify(
              events.map(({ hooks: _hooks, runs: _runs, ...event }) => event),
              null,
              2,
            )}
          </pre>
        </details>
      )}
    </Panel>
  );
}

function Diff({ diff }: { diff: FieldDiff[] }): JSX.Element {
  return (
    <>
      <h3>Frontmatter</h3>
      {diff.length === 0 && <p class="facts">No property changed.</p>}
      <dl class="diff">
        {diff.map(({ field, from, to }) => (
          <div key={field}>
            <dt>{field}</dt>
            <dd>
              {from !== null && <del>{valueText(from)}</del>}
              {to !== null && <ins>{valueText(to)}</ins>}
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}

function EventCard({ base, route, event }: Props & { event: ExplainedEvent }): JSX.Element {
  const standings = useStandings(base, event.runs);
  const missed = event.hooks.filter((each) => isConcerned(each) && !event.runs.some(({ hook }) => hook === each.hook));
  return (
    <article class="card" aria-label={event.type}>
      <div class="event">
        <EventWords event={event} />
        {missed.length + event.runs.length === 0 && <span class="facts">no hook waits for it</span>}
      </div>
      <ul>
        {event.runs.map((run) => {
          const judgement = event.hooks.find(({ hook }) => hook === run.hook);
          return (
            <RunCard
              key={run.id}
              base={base}
              run={run}
              standing={standings[run.id]}
              about={judgement?.fires ? judgement.reason : undefined}
            >
              <a href={hrefOf({ ...route, view: 'hooks', item: run.hook, part: undefined })}>{run.hook}</a>
            </RunCard>
          );
        })}
        {missed.map((judgement) => (
          <Miss key={judgement.hook} judgement={judgement} />
        ))}
      </ul>
    </article>
  );
}

function Miss({ judgement: { hook, fires, reason } }: { judgement: Judgement }): JSX.Element {
  return (
    <li class="run">
      <div class="line">
        <span class="badge quiet">missed</span>
        <b>{hook}</b>
      </div>
      <p class="facts">{fires ? 'it would fire now: it was added, changed or enabled later' : reason}</p>
    </li>
  );
}

function isConcerned(judgement: Judgement): boolean {
  return judgement.fires || judgement.key !== 'event';
}
