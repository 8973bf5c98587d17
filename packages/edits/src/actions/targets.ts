// Which notes an action works on, and what its edit means for each.
import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import type { NoteEdit } from '@flint/hooks/actions/action';
import { linkTarget, PATH, plainText, TEXT } from '@flint/hooks/templates/formats';
import type { Renderer } from '@flint/hooks/templates/render';
import { itemsFor } from '@flint/notes/edit/properties';
import { fold } from '@flint/notes/fields';
import { LinkResolver } from '@flint/notes/link-resolver';
import { noteTitle } from '@flint/notes/names';
import type { PlannedChange } from '../change.ts';
import { pathOfName } from '../find-note.ts';
import type { Planner } from '../perform.ts';
import type { Places } from '../places.ts';
import { planArchive, planMoveInto, planRename } from '../plan/moves.ts';
import { planText } from '../plan/update.ts';
import { nameQuery } from '../search/terms.ts';

export interface NamedEdit {
  /** How the action names the note; none for the event's own. */
  name?: string;
  plan: Planner;
}

interface Target {
  name: string;
  /** Only a path that the configuration spells out may be made. One that a note holds is looked up as a link. */
  isPath: boolean;
}

/** One edit for each note that the templates in `names` give, or for the event's. */
export async function editsOf(
  edit: NoteEdit,
  names: string | string[] | undefined,
  { places, render, ownPath }: { places: Places; render: Renderer; ownPath: string },
): Promise<NamedEdit[]> {
  if (edit.do === 'create') return [{ name: edit.path, plan: (now) => planAtPath(now, edit, edit.path) }];
  if (names === undefined) return [{ plan: (now) => planOn(now, edit, ownPath) }];
  const ifMissing = edit.do === 'rewrite' ? edit.ifMissing : undefined;
  const targets = (await Promise.all([names].flat().map((name) => renderTargets(render, name)))).flat();
  const edits: NamedEdit[] = [];
  for (const [key, { name, isPath }] of new Map(
    targets.map((each) => [fold(linkTarget(each.name) ?? each.name), each]),
  )) {
    const link = isPath ? undefined : linkIn(name);
    if (ifMissing === 'skip' && link !== undefined && !(await resolve(places, link, ownPath))) continue;
    const plan: Planner = async (now) =>
      isPath
        ? planAtPath(now, edit, name)
        : planOn(now, edit, await lookUp(now, name, ownPath, ifMissing === 'create'));
    edits.push({ name: key, plan });
  }
  return edits;
}

function planOn(places: Places, edit: NoteEdit, path: string): Promise<PlannedChange> {
  const note = { path };
  if (edit.do === 'rewrite') return planText(places, note, edit.text);
  if (edit.do === 'move') return planMoveInto(places, note, { path: edit.folder });
  if (edit.do === 'rename') return planRename(places, note, edit.title);
  if (edit.do === 'archive' && !places.isArchived(path)) return planArchive(places, note);
  // The note is archived already, or exists already.
  return planText(places, note, (text) => text);
}

/** The path starts at the Flint's root, in any letter case. A name without a folder is in the first watched one. */
async function planAtPath(places: Places, edit: NoteEdit, written: string): Promise<PlannedChange> {
  const file = posix.normalize(written.replace(/(?<!\.md)$/i, '.md'));
  const wanted = written.includes('/') ? file : posix.join(places.home, file);
  if (places.has(wanted)) return planOn(places, edit, wanted);
  const target = places.checkNotePath(wanted);
  const taken = places.takenAs(target);
  if (taken !== undefined && places.has(taken)) return planOn(places, edit, taken);
  if (edit.do === 'create') return { operation: 'create', target, text: edit.text };
  if (edit.do !== 'rewrite' || edit.ifMissing !== 'create') return planOn(places, edit, target);
  return { operation: 'create', target, text: await edit.text('', target) };
}

async function renderTargets(render: Renderer, template: string): Promise<Target[]> {
  if (render.isWhole(template)) {
    const items = itemsFor('note', await render.value(template)).flat();
    return items.map((item) => ({ name: plainText(item).trim(), isPath: false })).filter(({ name }) => name !== '');
  }
  const isLink = template.trimStart().startsWith('[');
  const text = await render.text(template, isLink ? TEXT : PATH);
  if (isLink) return itemsFor('note', text).map((link) => ({ name: plainText(link), isPath: false }));
  return text === '' ? [] : [{ name: text, isPath: /\/|\.md$/i.test(text) }];
}

/** A link leads where it does in Obsidian. A title must be that of one note. */
async function lookUp(places: Places, name: string, from: string, couldCreate: boolean): Promise<string> {
  const link = linkIn(name);
  if (link === undefined) {
    return pathOfName(places, name).catch((error: unknown) => {
      if (!couldCreate || !(error instanceof FlintError) || error.code !== 'not_found') throw error;
      const fix = `${error.fix} To have a missing note made, give its path, with .md.`;
      throw new FlintError(error.message, fix, { code: error.code });
    });
  }
  const found = await resolve(places, link, from);
  if (found) return found;
  const fix = 'Make that note, or correct the link.';
  throw new FlintError(`${name} leads to no note of this Flint.`, fix, { code: 'not_found' });
}

function linkIn(name: string): string | undefined {
  return linkTarget(name) ?? (/\/|\.md$/i.test(name) ? name : undefined);
}

async function resolve(places: Places, link: string, from: string): Promise<string | undefined> {
  if (places.has(link)) return link;
  const title = fold(noteTitle(link));
  const found = await places.search.notes(nameQuery([title]));
  return new LinkResolver(found.filter((path) => fold(noteTitle(path)) === title)).resolve(link, from);
}
