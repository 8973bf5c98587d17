import type { HookInput } from '@flint/hooks/public-types';
import { Renderer } from '@flint/hooks/templates/render';
import { scopeOf } from '@flint/hooks/templates/scope';
import { parseNote } from '@flint/notes/frontmatter';
import type { ActionContext } from '../actions/action.ts';
import type { Places } from '../places.ts';
import { linkTo } from './note-links.ts';
import { startPace } from './pace.ts';

/** Where the event's note is or last was, and its text if it is there. */
export interface OwnNote {
  path: string;
  text?: string;
}

/** Templates see the note as it is now. When it is gone or broken, they get the properties that the event has. */
export function contextFor(places: Places, input: HookInput, own: OwnNote | undefined, now: Date): ActionContext {
  const { event, events = [event] } = input;
  const parsed = own?.text === undefined ? undefined : parseNote(own.text);
  const atEvent = 'frontmatter' in event.payload ? event.payload.frontmatter : {};
  let link: string | undefined;
  const note = own && {
    path: own.path,
    frontmatter: parsed && !parsed.error ? parsed.frontmatter : atEvent,
    body: parsed?.body ?? '',
    link() {
      link ??= linkTo(places, own.path);
      return link;
    },
  };
  const scope = scopeOf({ event, events, note, env: process.env, now });
  return { places, input, now, notePath: own?.path, render: new Renderer(scope, startPace) };
}
