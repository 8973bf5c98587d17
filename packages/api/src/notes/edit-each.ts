import { perform } from '@flint/edits/perform';
import { Places } from '@flint/edits/places';
import { planUpdate } from '@flint/edits/plan/update';
import type { Session } from '@flint/edits/session';
import { messageOf } from '@flint/files/error';
import { withCount } from '@flint/files/progress';
import { brokenFrontmatter } from '@flint/notes/edit/edit-note';
import { sameValue } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import type { Frontmatter } from '@flint/notes/values';

interface Sweep {
  edit(frontmatter: Frontmatter, path: string): Frontmatter;
  /** Whether a note is worth parsing, and so worth a complaint if its frontmatter is broken. */
  mayConcern?(text: string): boolean;
  /** Folders whose notes are left out. */
  except?: string[];
  dryRun?: boolean | undefined;
}

export interface Swept {
  paths: string[];
  problems: string[];
}

/** Edits the properties of every note that `edit` changes, each through its hooks. One that fails stops no other. */
export async function editEach(session: Session, { edit, mayConcern, except = [], dryRun }: Sweep): Promise<Swept> {
  const places = new Places(session.root);
  const swept: Swept = { paths: [], problems: [] };
  for (const path of withCount('Going through notes:', places.all())) {
    if (except.some((folder) => path.startsWith(`${folder}/`))) continue;
    try {
      const { text } = places.read(path);
      if (mayConcern && !mayConcern(text)) continue;
      const { frontmatter, error } = parseNote(text);
      if (error) throw brokenFrontmatter(path, error);
      if (sameValue(edit(frontmatter, path), frontmatter)) continue;
      if (!dryRun) await perform(session, (now) => planUpdate(now, { path }, (current) => edit(current, path)));
      swept.paths.push(path);
    } catch (error) {
      swept.problems.push(`${path} was left as it is. ${messageOf(error)}`);
    }
  }
  return swept;
}
