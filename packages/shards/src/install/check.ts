import { isAbsolute, join, posix } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { OS } from '@flint/files/os';
import { isInside, relativePath, whereItLeads } from '@flint/files/paths';
import { readText } from '@flint/files/read-text';
import { faultOnWindows } from '@flint/files/windows-names';
import { isScriptName } from '@flint/platform/scripts/interpreters';
import { entriesOf } from '@flint/workspace/disk';
import { sameName } from '@flint/workspace/names';
import { inFlint } from '../files/changes.ts';
import { isSourceFolder, KINDS, REPOS_FOLDER } from '../kinds.ts';
import { LOCK_FILE, type Locked, otherRecords, readLock } from '../lock-file.ts';
import type { Template } from '../package.ts';
import type { Session } from '../session.ts';
import { declaredDevFolders } from '../survey.ts';
import type { Job } from './job.ts';

const BOOKKEEPING = ['flint.toml', 'flint.json', LOCK_FILE, '.flint', REPOS_FOLDER];
/** What is put here gets run by Flint, git or Obsidian. */
const CODE = ['hooks', 'flint-hooks.toml', 'Mods', '.obsidian/plugins', '.githooks', '.husky'];
const CODE_AT_ANY_DEPTH = /(?:^|\/)(?:\.git|node_modules)(?:\/|$)/i;
/** Settings in which other tools look for commands to run. Published shards have such entries beside harmless ones. */
const COMMANDS_OF_OTHER_TOOLS =
  /(?:^|\/)(?:\.claude\/(?:settings[^/]*\.json$|hooks\/)|\.mcp\.json$|\.envrc$|\.vscode\/tasks\.json$|\.github\/workflows\/)/i;

/**
 * Throws if the job must not be carried out. Otherwise it gives what the job may put outside the package's folder, with
 * each path in its plain form. `skipped` are the destinations that are left out, because only a mod may write there.
 */
export function checkJob(session: Session, job: Job): { templates: Template[]; folders: string[]; skipped: string[] } {
  const { root, kind } = session;
  const { manifest } = job.pkg;
  const others = otherRecords(root, job.member.locked);
  const inDevelopment = [...devFolders(root), ...declaredDevFolders(root, kind)];
  const packageFolders = [job.folder, ...inDevelopment, ...others.map(({ folder }) => folder)];
  const refusal = (path: string, reason: string): FlintError =>
    new FlintError(
      `The ${kind.noun} ${manifest.name} is refused: "${path}" ${reason}.`,
      `Its author must change that in ${kind.manifestFile}.`,
    );
  const checked = (written: string): string => {
    const path = posix.normalize(written.replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
    const reason = whyForbidden(session, path, packageFolders);
    if (reason) throw refusal(written, reason);
    return path;
  };
  const isSkipped = (path: string): boolean => kind.noun === 'shard' && COMMANDS_OF_OTHER_TOOLS.test(path);

  if (job.pkg.contents) {
    if (/^\((?:Dev|System)\)/i.test(manifest.name)) throw refusal(manifest.name, 'is a name that Flint reserves');
    inFlint(root, job.folder, `The folder of ${manifest.name},`);
    if (inDevelopment.some((folder) => sameName(folder, job.folder))) {
      throw new FlintError(
        `${job.folder} holds a dev ${kind.noun}, which is never overwritten.`,
        'Rename that folder and its path in flint.toml, or remove one of the two from flint.toml.',
      );
    }
  }
  refuseRivals(root, job, others, kind.noun);

  const all: Template[] = [];
  for (const template of [...job.pkg.templates, ...(manifest.state ? [stateNote(manifest.name)] : [])]) {
    const dest = checked(template.dest);
    if (all.some((other) => isInside(other.dest, dest) || isInside(dest, other.dest))) {
      if (template.isNeverOverwritten) continue;
      throw refusal(dest, 'is the destination of two entries');
    }
    // If two packages forced one file, each would overwrite the other's at every sync.
    const rival = template.mode === 'force' && others.find(({ installed }) => installed[dest]?.mode === 'force');
    if (rival && !isSkipped(dest)) {
      throw new FlintError(`${manifest.name} and ${rival.name} both force ${dest}.`, `Uninstall ${rival.name} first.`);
    }
    all.push({ ...template, dest });
  }
  const skipped = all.map(({ dest }) => dest).filter(isSkipped);
  return { templates: all.filter(({ dest }) => !isSkipped(dest)), folders: manifest.folders.map(checked), skipped };
}

function whyForbidden({ root, kind }: Session, path: string, packageFolders: string[]): string | undefined {
  const isOutside = path === '.' || path.startsWith('~/') || isAbsolute(path) || !attempt(() => inFlint(root, path));
  if (isOutside) return 'leads outside the Flint';
  // On Windows a colon would name a hidden stream of another file.
  const fault = OS === 'windows' && path.split('/').map(faultOnWindows).find(Boolean);
  if (fault) return fault;
  const real = whereItLeads(join(root, path));
  // Letter case is ignored, as it is on a Mac's disk.
  const isIn = (place: string): boolean => isInside(whereItLeads(join(root, place)).toLowerCase(), real.toLowerCase());
  if (kind.noun === 'shard') {
    const isCode = CODE.some(isIn) || CODE_AT_ANY_DEPTH.test(relativePath(root, real)) || CODE_AT_ANY_DEPTH.test(path);
    if (isCode || isRunByHook(root, path)) return 'is run as code, which only a mod may install';
  }
  if (BOOKKEEPING.some(isIn)) return "is part of Flint's own records";
  return packageFolders.some(isIn) ? 'is inside the folder of a package' : undefined;
}

/** A script counts wherever flint-hooks.toml names it, any other file only in a command, and a note never. */
function isRunByHook(root: string, path: string): boolean {
  const hooks = readText(join(root, 'flint-hooks.toml'))?.text.toLowerCase() ?? '';
  const commands = hooks.split(/[\r\n]/).filter((line) => /\bcommand\s*=/.test(line));
  const places = isScriptName(path) ? [hooks] : path.endsWith('.md') ? [] : commands;
  return places.some((text) => text.includes(path.toLowerCase()));
}

function refuseRivals(root: string, { folder, pkg: { manifest } }: Job, others: Locked[], noun: string): void {
  const rival = others.find((other) => sameName(other.folder, folder));
  if (rival) {
    throw new FlintError(
      `${folder} already belongs to the ${noun} from ${rival.source}.`,
      'Uninstall that one first, or remove one of the two from flint.toml.',
    );
  }
  for (const { name, url } of manifest.repos) {
    const owner = others.find(({ repos }) => repos.includes(name));
    if (!owner || (readLock(root).repos?.[name]?.url ?? url) === url) continue;
    throw new FlintError(
      `${manifest.name} and ${owner.name} each have a repo named ${name}.`,
      'Install only one of them.',
    );
  }
}

function devFolders(root: string): string[] {
  return Object.values(KINDS).flatMap(({ folder }) =>
    entriesOf(join(root, folder)).flatMap(({ name }) => (isSourceFolder(name) ? [`${folder}/${name}`] : [])),
  );
}

function stateNote(name: string): Template {
  const text = `---\nid: {{uuid}}\ncreated: {{date}}\n---\n\n# ${name}\n\nWhat this shard needs to remember.\n`;
  const dest = `Mesh/Shards/(Shard) ${name}.md`;
  return { dest, mode: 'once', content: { bytes: Buffer.from(text) }, isNeverOverwritten: true };
}
