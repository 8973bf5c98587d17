import { posix } from 'node:path';
import { allTagsOf, keyFor } from '@flint/notes/fields';
import { noteTitle, noteType } from '@flint/notes/names';
import type { Frontmatter } from '@flint/notes/values';
import { EVENT_TYPES, templateNamesOf, templateValues } from '../events/all.ts';
import type { FlintEvent } from '../public-types.ts';
import { dateText } from './dates.ts';

export const NAMES: readonly string[] = [
  'note',
  'frontmatter',
  ...new Set(EVENT_TYPES.flatMap(templateNamesOf)),
  'event',
  'events',
  'env',
  'today',
  'now',
];
export const NOTE_NAMES: readonly string[] = ['path', 'title', 'link', 'type', 'folder', 'tags', 'body'];

export interface TemplateFacts {
  event: FlintEvent;
  events: FlintEvent[];
  /** `link` may be filled in later, since it takes a search. */
  note?: { path: string; frontmatter: Frontmatter; body: string; link?: string };
  env: Record<string, string | undefined>;
  now: Date;
}

/** What a template can read. */
export function scopeOf({ event, events, note, env, now }: TemplateFacts): Record<string, unknown> {
  const bodyTags = 'bodyTags' in event.payload ? event.payload.bodyTags : undefined;
  return {
    note: note && {
      path: note.path,
      title: noteTitle(note.path),
      type: noteType(note.path),
      folder: posix.dirname(note.path),
      tags: allTagsOf({ frontmatter: note.frontmatter, bodyTags }),
      body: note.body,
      get link() {
        return note.link;
      },
    },
    frontmatter: note && inAnyCase(note.frontmatter),
    ...templateValues(event),
    event,
    events,
    // Copying the environment is slow, and few templates read it.
    get env() {
      return { ...env };
    },
    today: dateText({ at: now, hasTime: false }),
    now: dateText({ at: now, hasTime: true }),
  };
}

/** Matchers and `set` find `Due` under `due`, so a template that missed it would overwrite a value that it never read. */
function inAnyCase(frontmatter: Frontmatter): Frontmatter {
  const spelled = (key: string | symbol): string | symbol => (typeof key === 'string' ? keyFor(frontmatter, key) : key);
  return new Proxy(
    { ...frontmatter },
    {
      get: (target, key) => Reflect.get(target, spelled(key)),
      getOwnPropertyDescriptor: (target, key) => Reflect.getOwnPropertyDescriptor(target, spelled(key)),
    },
  );
}
