import type { ComponentChildren, JSX } from 'preact';
import type { ApiError } from '../api.ts';

/** Flint's messages put commands in `backticks`. */
export function Prose({ children }: { children: string }): JSX.Element {
  return <>{children.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? <code key={part}>{part}</code> : part))}</>;
}

export function Empty(props: { title: string; children: string; action?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <h2>{props.title}</h2>
      <p>
        <Prose>{props.children}</Prose>
      </p>
      {props.action}
    </div>
  );
}

export function Notice(props: { level: 'error' | 'warning'; message: string; fix?: string }): JSX.Element {
  return (
    <div class={`notice ${props.level}`}>
      <p>
        <Prose>{props.message}</Prose>
      </p>
      {props.fix && (
        <p class="fix">
          <Prose>{props.fix}</Prose>
        </p>
      )}
    </div>
  );
}

export function Warnings({ messages }: { messages: string[] }): JSX.Element[] {
  return [...new Set(messages)].map((message) => <Notice key={message} level="warning" message={message} />);
}

/** That the server is away is said once, at the top, and not by every part of the page. */
export function Failure({ error, showsOffline }: { error?: ApiError; showsOffline?: boolean }): JSX.Element | null {
  if (!error || (error.status === 0 && !showsOffline)) return null;
  return (
    <div role="alert">
      <Notice level="error" message={error.message} fix={error.fix} />
    </div>
  );
}
