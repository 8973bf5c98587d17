import type { EventDraft } from '@flint/hooks/events/event';
import type { FileKind } from '@flint/store/snapshot';
import type { Versions } from '../changes/file-change.ts';
import { connectionTrigger } from './connections.ts';
import { noteTrigger } from './notes.ts';
import { sessionTrigger } from './sessions.ts';

const TRIGGERS: Record<FileKind, (versions: Versions) => EventDraft[]> = {
  note: noteTrigger,
  session: sessionTrigger,
  connection: connectionTrigger,
  'conflict-copy': () => [],
};

export function eventsOfChange(versions: Versions): EventDraft[] {
  const { before, after, isReturn } = versions;
  const file = after ?? before;
  if (!file || (!isReturn && before?.path === after?.path && before?.hash === after?.hash)) return [];
  return TRIGGERS[file.kind](versions);
}
