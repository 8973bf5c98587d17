import {
  type ExplainedEvent,
  type Explanation,
  hooksOnOtherEvents,
  missedHooks,
  type RecordedRun,
  sourceText,
} from '@flint/api/hooks';
import type { JSX } from 'preact';
import { facts, moment, valueText } from '../format.ts';
import { useResource } from '../live.ts';
import { EventWords, subjectOf } from '../parts/event-words.tsx';
import { Failure, Warnings } from '../parts/messages.tsx';
import { Panel } from '../parts/panel.tsx';
import { RunCards } from '../parts/run.tsx';
import { useView } from '../view.ts';

export function EventDetail({ id }: { id: string }): JSX.Element {
  const { base } = useView();
  const { data, error } = useResource<Explanation>(`${base}/events/${encodeURIComponent(id)}`);
  const { diff = [], events = [], notices = [] } = data ?? {};
  const [first] = events;
  const others = hooksOnOtherEvents(events);
  const [title, folder] = first ? subjectOf(first) : ['Event'];
  const origin = first && facts(`source ${sourceText(first)}`, first.catchUp && 'found at start');
  const about = facts(first?.timestamp && moment(first.timestamp), folder, origin);
  const plain = events.map(({ hooks: _hooks, runs: _runs, ...event }) => event);
  return (
    <Panel label="Event" title={title} about={about}>
      <Failure error={error} />
      <Warnings messages={notices} />
      {(diff.length > 0 || (first && 'frontmatter' in first.payload)) && <Diff diff={diff} />}
      {events.length > 0 && <h3>Events and hooks</h3>}
      {events.map((event, at) => (
        <EventCard key={`${event.id} ${at}`} event={event} />
      ))}
      {others.length > 0 && (
        <details>
          <summary>Hooks on other events ({others.length})</summary>
          <ul>
            <Misses hooks={others} />
          </ul>
        </details>
      )}
      {first && (
        <details>
          <summary>The events as JSON</summary>
          <pre>{JSON.stringify(plain, null, 2)}</pre>
        </details>
      )}
    </Panel>
  );
}

function Diff({ diff }: Pick<Explanation, 'diff'>): JSX.Element {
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

function EventCard({ event }: { event: ExplainedEvent }): JSX.Element {
  const missed = missedHooks(event);
  const reasonOf = (run: RecordedRun) => event.hooks.find(({ hook, fires }) => fires && hook === run.hook)?.reason;
  return (
    <article class="card" aria-label={event.type}>
      <div class="event">
        <EventWords event={event} />
        {missed.length + event.runs.length === 0 && <span class="facts">no hook waits for it</span>}
      </div>
      <ul>
        <RunCards runs={event.runs} linkOf={({ hook }) => [hook, { view: 'hooks', item: hook }]} aboutOf={reasonOf} />
        <Misses hooks={missed} />
      </ul>
    </article>
  );
}

function Misses({ hooks }: Pick<ExplainedEvent, 'hooks'>): JSX.Element[] {
  return hooks.map(({ hook, fires, reason }) => (
    <li key={hook} class="run">
      <div class="line">
        <span class="badge quiet">missed</span>
        <b>{hook}</b>
      </div>
      <p class="facts">{fires ? 'it would fire now: it was added, changed or enabled later' : reason}</p>
    </li>
  ));
}
