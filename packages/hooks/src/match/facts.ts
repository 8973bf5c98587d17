import { TRASH } from '@flint/files/trash';
import { noteEvents } from '../events/all.ts';
import { type EventDraft, sourceOf } from '../events/event.ts';
import type { EventSource, OperationPayload } from '../public-types.ts';
import type { MatchFacts } from './matcher.ts';

/** An operation's event before it has an id and a time. `type` is phase:type:operation. */
export interface OperationEvent {
  type: string;
  source?: EventSource;
  payload: OperationPayload;
}

/** The sets of facts that describe an event, of which a matcher must accept one. Only an operation has several. */
export function factsOf(event: EventDraft | OperationEvent): MatchFacts[] {
  const { type, payload } = event;
  const ways = type.includes(':') ? operationFacts(payload as OperationPayload) : [payload as MatchFacts];
  return ways.map((facts) => ({ ...facts, source: sourceOf(event) }));
}

/** `path` may match either end of a move; `field`, `from` and `to` may match any one property that changes. */
function operationFacts({ oldPath, newPath, original, note }: OperationPayload): MatchFacts[] {
  const paths = [oldPath, newPath].filter((path) => path !== null);
  const outsideTrash = paths.filter((path) => !path.startsWith(`${TRASH}/`));
  const frontmatter = (note ?? original)?.frontmatter;
  const before = { path: '', hash: 'before', frontmatter: original?.frontmatter ?? {} };
  const events = note ? noteEvents(before, { path: '', hash: 'after', frontmatter: note.frontmatter }) : [];
  const changes = events.flatMap(({ payload }) => ('field' in payload ? payload : []));
  return (paths.length === 0 ? [undefined] : outsideTrash.length > 0 ? outsideTrash : paths).flatMap((path) =>
    [...changes, {}].map((change) => ({ ...change, path, frontmatter })),
  );
}
