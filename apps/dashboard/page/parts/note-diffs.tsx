import type { NoteDiff } from '@flint/api/hooks';
import type { JSX } from 'preact';

const MOST_LINES = 400;

export function NoteDiffs({ changes }: { changes: NoteDiff[] }): JSX.Element[] {
  return changes.map((change) => (
    <figure key={`${change.oldPath}\n${change.path}`} class="patch">
      <figcaption>{captionOf(change)}</figcaption>
      <Lines diff={change.diff} />
    </figure>
  ));
}

function captionOf({ path, oldPath }: NoteDiff): string {
  if (oldPath === null) return `${path} (new)`;
  if (path === null) return `${oldPath} (deleted)`;
  return path === oldPath ? path : `${oldPath} → ${path}`;
}

function Lines({ diff }: { diff: string }): JSX.Element {
  // The two lines of header and the first range say nothing that the caption does not.
  const lines = diff.split(/\r?\n/).slice(3, -1);
  return (
    <div class="diff">
      {lines.slice(0, MOST_LINES).map((line, at) => {
        const Line = line.startsWith('+') ? 'ins' : line.startsWith('-') ? 'del' : 'span';
        return <Line key={at}>{line.startsWith('@@') ? '⋯' : line.slice(1) || ' '}</Line>;
      })}
      {lines.length > MOST_LINES && <span>⋯ {lines.length - MOST_LINES} more lines</span>}
    </div>
  );
}
