import { parse } from 'node:path';
import { frontmatterSchema } from '@flint/edits/hooks/request';
import { runFor } from '@flint/edits/run-for';
import { isCaller, type Session, whyUntrusted } from '@flint/edits/session';
import { messageOf } from '@flint/files/error';
import { readReply } from '@flint/hooks/reply';
import type { Frontmatter } from '@flint/notes/values';
import { isScriptName } from '@flint/platform/scripts/interpreters';
import { scriptNames } from '@flint/vault/config-file';
import { validate } from '@flint/workspace/validate';
import * as z from 'zod/mini';

/** What a display plug-in reads, and prints again with its changes. */
export interface NoteView {
  path: string;
  title: string;
  frontmatter: Frontmatter;
}

const NAME = /^[a-z0-9-]+$/;
const TIMEOUT_SECONDS = 10;
const NOTES_AT_ONCE = 4;
const NOT_FOUND = 127;

const schema = z.object({ title: z.optional(z.string()), frontmatter: z.optional(frontmatterSchema) });

/** The notes as their `"!name"` keys want them shown. */
export async function withPlugins(session: Session, views: NoteView[]): Promise<NoteView[]> {
  const waiting = [...views.entries()].filter(([, view]) => pluginNames(view).length > 0);
  if (waiting.length === 0) return views;
  const why = whyUntrusted(session);
  if (why) {
    session.tell({ level: 'log', text: `Plug-ins were not run, as ${why}` });
    return views;
  }
  const plugins = new Plugins(session);
  const shown = [...views];
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) shown[next[0]] = await plugins.chain(next[1]);
  };
  await Promise.all(Array.from({ length: NOTES_AT_ONCE }, work));
  return shown;
}

class Plugins {
  private readonly files: string[];
  /** Those that are missing or hang. Each is reported once, and not tried on further notes. */
  private readonly givenUp = new Set<string>();

  constructor(private readonly session: Session) {
    this.files = scriptNames(session.root);
  }

  async chain(original: NoteView): Promise<NoteView> {
    const done = new Set<string>();
    let view = original;
    for (;;) {
      const name = pluginNames(view).find((each) => !done.has(each));
      if (name === undefined) return view;
      done.add(name);
      if (this.givenUp.has(name)) return original;
      try {
        if (!isCaller(this.session, `flint-${name}`)) view = await this.run(name, view);
      } catch (error) {
        this.session.tell({ level: 'warn', text: `${original.path}: the plug-in flint-${name} ${messageOf(error)}` });
        return original;
      }
    }
  }

  private async run(name: string, view: NoteView): Promise<NoteView> {
    // This check is what keeps a note's text off the command line.
    if (!NAME.test(name)) throw new Error('cannot exist: a name has only a-z, 0-9 and "-".');
    const program = `flint-${name}`;
    const file = this.files.find((each) => each === program || (isScriptName(each) && parse(each).name === program));
    const { outcome, exitCode, summary, stdout, stderr } = await runFor(this.session, program, {
      command: file ? `./hooks/${file}` : program,
      input: `${JSON.stringify(view)}\n`,
      timeout: TIMEOUT_SECONDS,
    });
    const isMissing = !file && exitCode === NOT_FOUND;
    if (isMissing || outcome === 'timeout') this.givenUp.add(name);
    if (isMissing) throw new Error('was not found in hooks/ or on PATH.');
    if (outcome !== 'ok') throw new Error(`${summary.replace(/\.$/, '')}.\n${stderr}`.trimEnd());
    if (stderr.trim()) this.session.tell({ level: 'log', from: program, text: stderr.trimEnd() });
    const fields = readReply({ stdout, stderr }).fields;
    if (!fields) throw new Error('did not print a JSON object.');
    const { title = view.title, frontmatter = view.frontmatter } = validate(
      schema,
      fields,
      'printed JSON that cannot be used',
    );
    return { path: view.path, title, frontmatter };
  }
}

function pluginNames({ frontmatter }: NoteView): string[] {
  return Object.keys(frontmatter).flatMap((key) => (key.startsWith('!') ? key.slice(1) : []));
}
