import { posix } from 'node:path';
import { comparable, textOf, valueOfKey } from '@flint/notes/fields';
import { type Frontmatter, isTable } from '@flint/notes/values';
import type { Expected } from '../../match/condition-table.ts';
import type { EventPayloads } from '../../public-types.ts';
import { type EventDeclaration, short, type Versions } from '../declaration.ts';
import { sampleValues } from '../sample-values.ts';
import { type NoteVersion, onEdit } from '../version.ts';

const WORKING = ['active', 'in-progress'];
const ENDED = ['complete', 'finished', 'failed', 'cancelled'];
const NOT_STARTED = ['', 'new', 'queued'];

export const AgentStart: EventDeclaration<'AgentStart'> = {
  description: 'an agent session starts',
  trigger: 'session',
  derive: onEdit((before, after) => {
    const [from, to] = [statusIn(before), statusIn(after)];
    if (WORKING.includes(to)) return NOT_STARTED.includes(from) || ENDED.includes(from) ? [payloadOf(after)] : [];
    const wasOverBeforeFirstRead =
      ENDED.includes(to) && after.frontmatter.wasActive === true && NOT_STARTED.includes(from);
    return wasOverBeforeFirstRead ? [{ ...payloadOf(after), status: 'active' }] : [];
  }),
  matcherKeys: ['status'],
  detail: ({ sessionId, status }) => `${short(sessionId)} ${status}`,
  sample: ({ hook, now }) => sampleSession(hook.matcher.status, WORKING, now),
};

export const AgentComplete: EventDeclaration<'AgentComplete'> = {
  ...AgentStart,
  description: 'an agent session ends',
  derive: onEdit((before, after) =>
    ENDED.includes(statusIn(after)) && statusIn(after) !== statusIn(before) ? [payloadOf(after)] : [],
  ),
  sample: ({ hook, now }) => sampleSession(hook.matcher.status, ['complete', 'failed', 'cancelled'], now),
};

/** The few keys of a session file that events use. Throws when the text is not a JSON object. */
export function sessionOf(text: string): Frontmatter {
  const data: unknown = JSON.parse(text);
  if (!isTable(data)) throw new Error('it is not a JSON object');
  const pick = (...keys: string[]): string | null => firstText(data as Frontmatter, keys);
  return {
    sessionId: pick('sessionId', 'id'),
    status: pick('status'),
    model: pick('model'),
    goal: pick('goal', 'prompt'),
    ...(data.wasActive === true && { wasActive: true }),
  };
}

function statusIn(session: NoteVersion | undefined): string {
  return comparable(session?.frontmatter.status ?? null);
}

function payloadOf({ path, frontmatter }: NoteVersion): EventPayloads['AgentStart'] {
  return {
    sessionId: firstText(frontmatter, ['sessionId']) ?? posix.basename(path, '.json'),
    status: textOf(frontmatter.status ?? null),
    model: firstText(frontmatter, ['model']),
    goal: firstText(frontmatter, ['goal']),
  };
}

function sampleSession(expected: Expected | undefined, usual: string[], now: number): Versions {
  const status = sampleValues(expected ?? usual, now, usual)[0] ?? null;
  const frontmatter = { status, model: 'example-model', goal: 'Try a hook' };
  return [undefined, { path: 'example.json', hash: 'new', frontmatter }];
}

function firstText(data: Frontmatter, keys: string[]): string | null {
  return keys.map((key) => textOf(valueOfKey(data, key))).find(Boolean) ?? null;
}
