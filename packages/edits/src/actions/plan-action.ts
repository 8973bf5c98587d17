// Turns an action into edits or an effect, and makes none of them. A run and a preview differ only in what follows.
import { FlintError } from '@flint/files/error';
import type { Effect } from '@flint/hooks/actions/action';
import { type Action, kindOf, targetsOf } from '@flint/hooks/actions/all';
import type { HookInput } from '@flint/hooks/public-types';
import { type Pace, Renderer } from '@flint/hooks/templates/render';
import { scopeOf } from '@flint/hooks/templates/scope';
import { parseNote } from '@flint/notes/frontmatter';
import type { NoteFile } from '@flint/vault/note-files';
import type { Clock } from '../commit/world.ts';
import type { Places } from '../places.ts';
import { linkTo } from './note-links.ts';
import { editsOf, type NamedEdit } from './targets.ts';
import { templateText } from './template-note.ts';

const LONGEST_RENDERING_MS = 2000;
const LONGEST_STRETCH_MS = 10;

export interface ActionSetting {
  places: Places;
  clock: Clock;
  input: HookInput;
  /** Where the event's note is or last was, and the note itself if it is there. */
  own?: { path: string; file?: NoteFile };
  now: Date;
  secondsLeft?: number;
}

/** What its templates read of the event's note is among the reads of `places` afterwards. */
export async function planAction(action: Action, setting: ActionSetting): Promise<NamedEdit[] | Effect> {
  const { places, input, own, now, secondsLeft } = setting;
  const render = rendererFor(setting);
  const planned = await kindOf(action).plan(action.keys, {
    render,
    input,
    secondsLeft,
    listKeys: () => places.obsidian.listKeys(),
    templateText: (name, title) => templateText({ places, render, now }, name, title),
  });
  if (!planned || 'would' in planned) return planned ?? [];
  const names = targetsOf(action);
  if (names === undefined && !own && planned.do !== 'create')
    throw new FlintError(`${input.event.type} is about no note.`, 'Name one in the action, with note = "…".');
  return editsOf(planned, names, { places, render, ownPath: own?.path ?? '' });
}

/** Templates see the note as it is now. When it is gone or broken, they get the properties that the event has. */
function rendererFor({ places, clock, input, own, now }: ActionSetting): Renderer {
  const { event, events = [event] } = input;
  const parsed = own?.file && parseNote(own.file.text);
  const atEvent = 'frontmatter' in event.payload ? event.payload.frontmatter : {};
  const note = own && {
    path: own.path,
    frontmatter: parsed && !parsed.error ? parsed.frontmatter : atEvent,
    body: parsed?.body ?? '',
    link: undefined as string | undefined,
  };
  return new Renderer(scopeOf({ event, events, note, env: process.env, now }), async (names) => {
    // A template may also read `note` whole, or by a key that it works out.
    const readsBeyond = (keys: string): boolean =>
      names.some((name) => new RegExp(`^note(?!\\.(?:${keys})$)`).test(name));
    if (note && readsBeyond('path|title|type|folder|tags|body')) note.link ??= await linkTo(places, note.path);
    if (
      own?.file &&
      (readsBeyond('path|title|type|folder|link') || names.some((name) => name.startsWith('frontmatter')))
    )
      places.restOn({ of: 'bytes', path: own.path, bytes: own.file.bytes });
    return paceOf(clock);
  });
}

/** Lets other hooks' work in while a template is rendered. Only the template's own time counts toward its limit. */
function paceOf(clock: Clock): Pace {
  let usedMs = 0;
  let since: number | undefined;
  return () => {
    since ??= clock.monotonic();
    const stretch = clock.monotonic() - since;
    if (stretch < LONGEST_STRETCH_MS) return undefined;
    usedMs += stretch;
    since = undefined;
    if (usedMs < LONGEST_RENDERING_MS) return clock.sleep(0);
    throw new FlintError('A template went over the limit of 2 s.', 'Give it fewer or shorter loops.');
  };
}
