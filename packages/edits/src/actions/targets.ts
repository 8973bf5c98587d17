import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { PATH, plainText, TEXT } from '@flint/hooks/templates/formats';
import { linkTarget } from '@flint/hooks/templates/links';
import { itemsFor } from '@flint/notes/edit/properties';
import { fold } from '@flint/notes/fields';
import { LinkResolver } from '@flint/notes/link-resolver';
import { noteTitle } from '@flint/notes/names';
import type { Frontmatter } from '@flint/notes/values';
import type { PlannedChange } from '../change.ts';
import { pathOfName, UnknownName } from '../find-note.ts';
import type { Places } from '../places.ts';
import { planUpdate } from '../plan/update.ts';
import { nameQuery } from '../search/terms.ts';
import type { ActionContext, NoteEdit } from './action.ts';

type Names = string | string[] | undefined;
type Plan = (places: Places, note: { path: string }) => PlannedChange;

interface Target {
  name: string;
  /** Only a path that the configuration spells out may be made. One that a note holds is looked up as a link. */
  isPath: boolean;
}

/** One edit for each note that an action's `note` names, or for the event's. `create` makes one that is missing. */
export async function editEach(context: ActionContext, names: Names, plan: Plan, create?: Plan): Promise<NoteEdit[]> {
  if (names === undefined) return [{ plan: (places) => plan(places, { path: ownPath(context) }) }];
  const targets = (await Promise.all([names].flat().map((name) => targetsOf(context, name)))).flat();
  const distinct = new Map(targets.map((target) => [fold(linkTarget(target.name) ?? target.name), target]));
  return [...distinct].map(([key, { name, isPath }]) => ({
    name: key,
    plan(places) {
      try {
        if (!isPath) return plan(places, { path: lookUp(places, name, context.notePath ?? '') });
      } catch (error) {
        if (!create || !(error instanceof UnknownName)) throw error;
        throw new FlintError(error.message, `${error.fix} To have a missing note made, give its path, with .md.`);
      }
      const { path, exists } = placeOf(places, name);
      return (exists ? plan : (create ?? plan))(places, { path });
    },
  }));
}

export function editProperties(
  context: ActionContext,
  names: Names,
  edit: (frontmatter: Frontmatter, places: Places) => Frontmatter,
): Promise<NoteEdit[]> {
  return editEach(context, names, (places, note) =>
    planUpdate(places, note, (frontmatter) => edit(frontmatter, places)),
  );
}

/** The note at a path from the Flint's root, in any letter case. A name without a folder is in the first watched one. */
export function placeOf(places: Places, written: string): { path: string; exists: boolean } {
  const file = posix.normalize(written.replace(/(?<!\.md)$/i, '.md'));
  const path = written.includes('/') ? file : posix.join(places.home, file);
  if (places.has(path)) return { path, exists: true };
  const checked = places.checkNotePath(path);
  const taken = places.takenAs(checked);
  return taken !== undefined && places.has(taken) ? { path: taken, exists: true } : { path: checked, exists: false };
}

async function targetsOf({ render }: ActionContext, template: string): Promise<Target[]> {
  if (render.isWhole(template)) {
    const items = itemsFor('note', await render.value(template)).flat();
    return items.map((item) => ({ name: plainText(item).trim(), isPath: false })).filter(({ name }) => name !== '');
  }
  const isLink = template.trimStart().startsWith('[');
  const text = await render.text(template, isLink ? TEXT : PATH);
  if (isLink) return itemsFor('note', text).map((link) => ({ name: plainText(link), isPath: false }));
  return text === '' ? [] : [{ name: text, isPath: /\/|\.md$/i.test(text) }];
}

function ownPath({ notePath, input }: ActionContext): string {
  if (notePath !== undefined) return notePath;
  throw new FlintError(`${input.event.type} is about no note.`, 'Name one in the action, with note = "…".');
}

export class DeadLink extends FlintError {}

/** A link leads where it does in Obsidian. A title must be that of one note. */
function lookUp(places: Places, name: string, from: string): string {
  const link = linkTarget(name) ?? (/\/|\.md$/i.test(name) ? name : undefined);
  if (link === undefined) return pathOfName(places, name);
  if (places.has(link)) return link;
  const title = fold(noteTitle(link));
  const namesakes = places.search.notes(nameQuery([title])).filter((path) => fold(noteTitle(path)) === title);
  const found = new LinkResolver(namesakes).resolve(link, from);
  if (found) return found;
  throw new DeadLink(`${name} leads to no note of this Flint.`, 'Make that note, or correct the link.');
}
