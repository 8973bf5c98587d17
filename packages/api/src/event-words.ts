import { detailOf } from '@flint/hooks/events/all';
import type { FlintEvent, OperationPayload } from '@flint/hooks/public-types';

/** The payload of an event, or of an operation's event, in a few words. */
export function wordsFor(event: { type: string; payload: object }): string {
  if (!event.type.includes(':')) return detailOf(event as FlintEvent);
  const { oldPath, newPath } = event.payload as OperationPayload;
  return [...new Set([oldPath, newPath])].filter(Boolean).join(' to ');
}
