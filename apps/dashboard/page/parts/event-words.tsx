import type { EventDraft } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { titleAndFolder, valueText } from '../format.ts';

/** What an event is about: a note, a session or the runtime. */
export function subjectOf({ type, payload }: EventDraft): [title: string, folder: string] {
  if ('path' in payload && payload.path) return titleAndFolder(payload.path);
  if ('sessionId' in payload) return [payload.sessionId, 'Agent session'];
  if ('hook' in payload) return [payload.hook, 'Hook'];
  return [type.includes(':') ? 'Command' : 'Runtime', ''];
}

export function EventName({ type }: { type: string }): JSX.Element {
  const family = /^(?:Status|Tag|Field|Agent|Task|Schedule|Date|HookFailed)/.exec(type)?.[0] ?? '';
  return <span class={`type ${family.toLowerCase()}`}>{type}</span>;
}

export function EventWords({ event }: { event: EventDraft }): JSX.Element {
  return (
    <>
      <EventName type={event.type} />
      <span class="words">{detailOf(event)}</span>
    </>
  );
}

function detailOf({ type, payload }: EventDraft): JSX.Element | string {
  const value = (shown: unknown): JSX.Element => (shown === null ? <i>none</i> : <bdi>{valueText(shown, 80)}</bdi>);
  const change = (what: string | undefined, { from, to }: { from: unknown; to: unknown }): JSX.Element => (
    <>
      {what !== undefined && <bdi class="faint">{what}: </bdi>}
      {value(from)} → <b>{value(to)}</b>
    </>
  );
  switch (type) {
    case 'StatusChanged':
      return change(undefined, payload);
    case 'FieldChanged':
      return change(payload.field, payload);
    case 'TagAdded':
    case 'TagRemoved':
      return <b>{value(payload.tag)}</b>;
    case 'TaskChanged':
      return change(valueText(payload.text, 80), payload);
    case 'Schedule':
      return value(payload.cron);
    case 'DateReached':
      return (
        <>
          <bdi class="faint">{payload.field}: </bdi>
          <b>{value(payload.date)}</b>
        </>
      );
    case 'HookFailed':
      return (
        <>
          <b>{value(payload.hook)}</b> {value(payload.summary)}
        </>
      );
    case 'FileRenamed':
      return <>from {value(payload.oldPath)}</>;
    case 'FileChanged':
      return payload.frontmatterError ? <span class="wrong">broken frontmatter</span> : '';
    case 'AgentStart':
    case 'AgentComplete':
      return value([payload.status, payload.goal].filter(Boolean));
    case 'ConnectionReceived':
      return value(`${payload.from}: ${payload.subject}`);
    default:
      return '';
  }
}
