import { statusOf, tagKey, tagsOf } from '@flint/notes/fields';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileEvents, noteEvents } from '../src/events/all.ts';

const version = (frontmatter, path = 'a.md') => ({ path, hash: JSON.stringify(frontmatter), frontmatter });
const types = (events) => events.map(({ type }) => type);
const word = fc.constantFrom('a', 'b', 'c', 'todo', 'done');
const frontmatter = fc.record(
  { status: word, tags: fc.array(word), priority: fc.nat(3), owner: word },
  { requiredKeys: [], noNullPrototype: true },
);

test('applying the events to the old state gives the new one, and each event changes something', () => {
  fc.assert(
    fc.property(frontmatter, frontmatter, (before, after) => {
      const state = { status: statusOf(before), tags: new Set(tagsOf(before)), fields: { ...before } };
      for (const { type, payload } of noteEvents(version(before), version(after))) {
        if (type === 'StatusChanged' || type === 'FieldChanged') expect(payload.from).not.toEqual(payload.to);
        if (type === 'StatusChanged') state.status = payload.to;
        if (type === 'FieldChanged') state.fields[payload.field] = payload.to ?? undefined;
        if (type === 'TagRemoved') expect(state.tags.delete(payload.tag)).toBe(true);
        if (type === 'TagAdded') expect(state.tags.size).toBeLessThan(state.tags.add(payload.tag).size);
      }
      expect([state.status, state.tags]).toEqual([statusOf(after), new Set(tagsOf(after))]);
      expect([state.fields.priority, state.fields.owner]).toEqual([after.priority, after.owner]);
    }),
  );
});

test('respelling status and tags changes the file and nothing else', () => {
  fc.assert(
    fc.property(word, fc.array(word), (status, tags) => {
      const respelled = {
        Status: [status.toUpperCase()],
        tag: [...tags, ...tags]
          .map((tag) => `#${tag.toUpperCase()}`)
          .reverse()
          .join(', '),
      };
      expect(types(noteEvents(version({ status, tags }), version(respelled)))).toEqual(['FileChanged']);
    }),
  );
});

test('creation, deletion, a move and the same bytes give their fixed events', () => {
  fc.assert(
    fc.property(frontmatter, (fields) => {
      const note = version(fields);
      const tagEvents = [...new Set((fields.tags ?? []).map(tagKey))].map(() => 'TagAdded');
      expect(types(noteEvents(undefined, note))).toEqual([
        'FileCreated',
        'FileChanged',
        ...(fields.status ? ['StatusChanged'] : []),
        ...tagEvents,
      ]);
      expect(types(noteEvents(note, undefined))).toEqual(['FileDeleted']);
      expect(types(noteEvents(note, version(fields, 'b.md')))).toEqual(['FileRenamed']);
      expect(noteEvents(note, note)).toEqual([]);
    }),
  );
});

test.each([
  [undefined, 'active', ['AgentStart']],
  ['queued', 'in-progress', ['AgentStart']],
  ['failed', 'active', ['AgentStart']],
  ['active', 'in-progress', []],
  ['blocked', 'active', []],
  ['active', 'cancelled', ['AgentComplete']],
  ['complete', 'complete', []],
])('a session from %s to %s gives %j', (from, to, expected) => {
  const session = (hash, status) => ({ path: 's.json', hash, frontmatter: { status } });
  expect(types(fileEvents('session', from && session('before', from), session('after', to)))).toEqual(expected);
});
