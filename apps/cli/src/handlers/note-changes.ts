import { withPairs } from '@flint/api/notes/pairs';
import { locatorFor } from '@flint/daemon/client/locate-hook-note';
import type { PlannedChange } from '@flint/edits/change';
import type { Named } from '@flint/edits/find-note';
import { type Outcome, perform } from '@flint/edits/perform';
import type { Places } from '@flint/edits/places';
import {
  planArchive,
  planDelete,
  planMove,
  planMoveInto,
  planRename,
  planRestore,
  planRetitle,
} from '@flint/edits/plan/moves';
import { planCreate, planDuplicate } from '@flint/edits/plan/new-notes';
import { planUpdate } from '@flint/edits/plan/update';
import { performOnRunNote } from '@flint/edits/run-note';
import type { Session } from '@flint/edits/session';
import { FlintError } from '@flint/files/error';
import { decodeText, encodingNotice } from '@flint/files/text';
import type { AddedText } from '@flint/notes/edit/add-text';
import { withoutTags, withProperty, withTags } from '@flint/notes/edit/properties';
import { parseNote } from '@flint/notes/frontmatter';
import { paint, print, printJson, warn } from '../output.ts';
import { EXIT } from '../report-failure.ts';
import { type NoteOptions, noteCommand } from './note-command.ts';

interface CreateOptions extends NoteOptions {
  type?: string;
  set?: string[];
  tag?: string[];
  body?: string;
  folder?: string;
  template?: string;
}

const VERBS: Record<PlannedChange['operation'], string> = {
  create: 'Created',
  update: 'Updated',
  move: 'Moved',
  duplicate: 'Copied',
  archive: 'Archived',
  'soft-delete': 'Moved',
  delete: 'Deleted',
  restore: 'Restored',
};

export async function create(title: string, options: CreateOptions): Promise<void> {
  const { type, folder, template: name, set = [], tag = [] } = options;
  const text = await textOrStdin(options.body ?? '');
  const body = /[^\r\n]$/.test(text) ? `${text}\n` : text;
  // It brings a library for dates that no other command needs.
  const templates = name === undefined ? undefined : { name, ...(await import('@flint/edits/plan/templates')) };
  const now = new Date();
  return change(options, (places) =>
    planCreate(places, {
      title,
      type,
      folder,
      body,
      template: templates && ((final) => templates.filledTemplate(places, templates.name, final, now)),
      edit: (frontmatter) => withTags(withPairs(frontmatter, set, places.obsidian.listKeys()), tag),
    }),
  );
}

export function set(note: string, pairs: string[], options: NoteOptions & { unset?: string[] }): Promise<void> {
  const { unset = [] } = options;
  if (pairs.length + unset.length === 0) throw new FlintError('Nothing to set.', 'Add key=value, or --unset key.');
  return changeNote(note, options, (places, note) =>
    planUpdate(places, note, (frontmatter) => {
      const rest = unset.reduce((kept, key) => withProperty(kept, key, undefined), frontmatter);
      return withPairs(rest, pairs, places.obsidian.listKeys());
    }),
  );
}

export async function addText(note: string, added: AddedText, options: NoteOptions): Promise<void> {
  const text = await textOrStdin(added.text);
  // It brings the markdown parser.
  const { planAddText } = await import('@flint/edits/plan/add-text');
  return changeNote(note, options, (places, note) => planAddText(places, note, { ...added, text }));
}

export function tag(note: string, tags: string[], options: NoteOptions): Promise<void> {
  return changeNote(note, options, (places, note) =>
    planUpdate(places, note, (frontmatter) => withTags(frontmatter, tags)),
  );
}

export function untag(note: string, tags: string[], options: NoteOptions): Promise<void> {
  return changeNote(note, options, (places, note) =>
    planUpdate(places, note, (frontmatter) => withoutTags(frontmatter, tags)),
  );
}

export function move(
  note: string,
  destination: string | undefined,
  options: NoteOptions & { into?: string },
): Promise<void> {
  const { into } = options;
  if (into === undefined && destination !== undefined) {
    return changeNote(note, options, (places, note) => planMove(places, note, destination));
  }
  if (into !== undefined && destination === undefined) {
    return changeNote(note, options, (places, note) => planMoveInto(places, note, into));
  }
  throw new FlintError(
    into === undefined ? 'The destination is missing.' : 'A destination and --into were both given.',
    'Give either --into <folder>, or a path or new name.',
  );
}

export function rename(note: string, title: string, options: NoteOptions): Promise<void> {
  return changeNote(note, options, (places, note) => planRename(places, note, title));
}

export function retitle(note: string, title: string, options: NoteOptions): Promise<void> {
  return changeNote(note, options, (places, note) => planRetitle(places, note, title));
}

export function duplicate(note: string, title: string | undefined, options: NoteOptions): Promise<void> {
  return changeNote(note, options, (places, note) => planDuplicate(places, note, title));
}

export function archive(note: string, options: NoteOptions): Promise<void> {
  return changeNote(note, options, (places, note) => planArchive(places, note));
}

export function remove(note: string, options: NoteOptions & { permanent?: boolean }): Promise<void> {
  return changeNote(note, options, (places, note) => planDelete(places, note, options.permanent ?? false));
}

export function restore(note: string, options: NoteOptions): Promise<void> {
  return change(options, (places) => planRestore(places, note));
}

async function textOrStdin(text: string): Promise<string> {
  if (text !== '-') return text;
  const decoded = decodeText(Buffer.concat(await process.stdin.toArray()));
  const notice = encodingNotice(decoded, 'The text on stdin');
  if (notice) warn(notice);
  return decoded.text;
}

/** A plan may be made several times, and each of its warnings is given once. */
function withWarnings<Rest extends unknown[]>(plan: (places: Places, ...rest: Rest) => PlannedChange): typeof plan {
  const given = new Set<string>();
  return (places, ...rest) => {
    const planned = plan(places, ...rest);
    const { source } = planned;
    for (const text of [...places.warnings, source && encodingNotice(source, source.path)]) {
      if (!text || given.has(text)) continue;
      given.add(text);
      warn(text);
    }
    return planned;
  };
}

function changeNote(
  typed: string,
  options: NoteOptions,
  plan: (places: Places, note: Named) => PlannedChange,
): Promise<void> {
  const planOnce = withWarnings(plan);
  return carryOut(options, (session) => {
    const locate = locatorFor(session.root, typed);
    return locate ? performOnRunNote(session, locate, planOnce) : perform(session, (places) => planOnce(places, typed));
  });
}

function change(options: NoteOptions, plan: (places: Places) => PlannedChange): Promise<void> {
  return carryOut(options, (session) => perform(session, withWarnings(plan)));
}

function carryOut(options: NoteOptions, work: (session: Session) => Promise<Outcome>): Promise<void> {
  return noteCommand(options, {
    isListing: false,
    work,
    print(outcome) {
      if (options.json) printJson(jsonOf(outcome));
      else describe(outcome);
      for (const problem of outcome.problems) warn(problem);
      if (outcome.problems.length > 0) process.exitCode = EXIT.failed;
    },
  });
}

function jsonOf({ change: { operation, source, target, text }, changed, relinked, mentions }: Outcome): object {
  const { frontmatter } = parseNote(text ?? source?.text ?? '');
  return { operation, path: target ?? null, oldPath: source?.path ?? null, changed, frontmatter, relinked, mentions };
}

function describe({ change: { operation, source, target }, changed, relinked, mentions }: Outcome): void {
  const paths = [...new Set([source?.path, target])].filter(Boolean).join(' → ');
  if (changed) print(paint('green', '✓ '), `${VERBS[operation]} ${paths}`);
  else print(`${paths} is unchanged.`);
  for (const path of relinked) print(`  Updated links in ${path}`);
  for (const path of mentions) print(`  ${path} still mentions the old name`);
}
