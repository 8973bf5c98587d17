import { withItems, withoutItems } from '@flint/notes/edit/lists';
import type { Frontmatter } from '@flint/notes/values';
import type { ActionContext, NoteEdit, Prepare } from './action.ts';
import { DeadLink, editProperties } from './targets.ts';

export const add: Prepare<'add'> = async (keys, context) => {
  const edits = await editLists(context, keys.note, keys.add, withItems);
  return keys.skip_missing ? withoutDeadLinks(context, edits) : edits;
};

/** A link that leads nowhere has nothing to remove. Every rename and deletion leaves such a link in `from`. */
export const remove: Prepare<'remove'> = async (keys, context) =>
  withoutDeadLinks(context, await editLists(context, keys.note, keys.remove, withoutItems));

function withoutDeadLinks({ places }: ActionContext, edits: NoteEdit[]): NoteEdit[] {
  return edits.filter(({ plan }) => {
    try {
      plan(places);
      return true;
    } catch (error) {
      return !(error instanceof DeadLink);
    }
  });
}

/** An item that comes out empty is left out, so a template can choose to give none. */
async function editLists(
  context: ActionContext,
  note: string | string[] | undefined,
  lists: Frontmatter,
  change: typeof withItems,
): Promise<NoteEdit[]> {
  const changes = Object.entries(await context.render.table(lists)).flatMap(([key, value]) =>
    [value]
      .flat()
      .flat()
      .flatMap((item) => (item === null || item === '' ? [] : { key, item })),
  );
  return editProperties(context, note, (frontmatter) =>
    changes.reduce((edited, { key, item }) => change(edited, key, item), frontmatter),
  );
}
