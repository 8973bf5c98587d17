import type { OnProgress, UnresolvedLink } from './bundle.ts';
import type { Manifest } from './manifest.ts';
import { eachWithProgress } from './pace.ts';
import type { Source } from './source.ts';
import { StampList } from './stamps.ts';
import { stemOf } from './stem.ts';

/** A file's place in the memo's list of paths. */
export type FileId = number;

/** A link as `collect` follows it. */
export type Step = number | [file: FileId, subpath: string];

/** What there is to say of a file in the export, beside its hash. Its text is never kept. */
export interface Findings {
  warnings?: string[];
  unresolved?: UnresolvedLink[];
  embeddedCharacters?: number;
}

/** What was worked out from one version of a file. It is stored as it is, so what is empty is left out. */
interface Entry {
  /** Where its links led, as far as they were looked up. */
  found: FileId[];
  /** The stems of those that led nowhere. */
  missed?: string[];
  /** The other files whose content the fields below depend on. */
  reads?: FileId[];
  /** Null for a canvas that cannot be parsed. */
  steps?: Step[] | null;
  sections?: [subpath: string, steps: Step[] | null][];
  findings?: Findings | undefined;
}

export interface Remembered {
  /** All that a link could lead to. A file that is gone leaves an empty path, so that the others keep their ids. */
  paths: string[];
  /** By id. */
  entries: (Entry | null)[];
  /** The export's files. Their names and hashes are in the manifest, which has the same order. */
  files: FileId[];
  /** All that the names depend on, but for which files there are. */
  naming: string;
  /** By id. */
  stamps: Uint8Array;
}

/** The work of compiling one export, file by file, with what each piece depends on. */
export class Memo {
  private readonly paths: string[];
  private readonly ids = new Map<string, FileId>();
  private readonly entries: (Entry | null)[];
  private readonly stamps: StampList;
  private files: FileId[];
  /** By id. A hash is there only while it holds. */
  private names: (string | undefined)[];
  private readonly hashes: (string | undefined)[];
  private readonly used: Uint8Array;
  private readonly grown = new Set<Entry>();
  /** Of the files that came or went. */
  private readonly movedStems = new Set<string>();
  private readonly gone: FileId[] = [];
  private naming: string;

  /** `manifest` is the one that `last` was made with. Whoever gives them must call `dropOutdated` before all else. */
  constructor(
    private readonly source: Source,
    last?: Remembered,
    manifest?: Manifest,
  ) {
    this.paths = last?.paths ?? [...source.paths];
    this.paths.forEach((path, id) => void this.ids.set(path, id));
    const isListed = new Uint8Array(this.paths.length);
    for (const path of source.paths) {
      const id = this.ids.get(path);
      if (id !== undefined) isListed[id] = 1;
      else {
        this.ids.set(path, this.paths.push(path) - 1);
        this.movedStems.add(stemOf(path));
      }
    }
    isListed.forEach((listed, id) => {
      if (!listed && this.paths[id] !== '') this.gone.push(id);
    });
    for (const id of this.gone) this.movedStems.add(stemOf(this.pathOf(id)));
    this.entries = this.paths.map((_, id) => last?.entries[id] ?? null);
    this.files = last?.files ?? [];
    this.names = new Array(this.paths.length).fill(undefined);
    this.hashes = [...this.names];
    this.files.forEach((id, index) => {
      this.names[id] = manifest?.files[index];
      this.hashes[id] = manifest?.hashes[index];
    });
    this.stamps = new StampList(this.paths.length, last?.stamps);
    this.used = new Uint8Array(this.paths.length);
    this.naming = last?.naming ?? '';
  }

  /** Forgets what depends on a file that changed, or on a link that may now lead elsewhere. */
  async dropOutdated(onProgress?: OnProgress): Promise<void> {
    const { entries, movedStems } = this;
    const hasMoved = movedStems.size > 0 && this.paths.map((path) => movedStems.has(stemOf(path)));
    const leadsElsewhere = ({ found, missed }: Entry): boolean =>
      hasMoved && (found.some((id) => hasMoved[id]) || missed?.some((stem) => movedStems.has(stem)) === true);
    for (const id of this.gone) [entries[id], this.paths[id]] = [null, ''];
    await eachWithProgress(entries, 'Checking note', onProgress, (entry, id) => {
      if (!entry) return;
      if (leadsElsewhere(entry) || !this.stamps.matches(id, this.source.statsOf(this.pathOf(id)))) entries[id] = null;
    });
    entries.forEach((entry, id) => {
      if (entry && !entry.reads?.some((read) => !entries[read])) return;
      this.hashes[id] = undefined;
      if (entry) entries[id] = { found: entry.found, ...(entry.missed && { missed: entry.missed }) };
    });
  }

  /** What the next run can use. */
  remembered(): Remembered {
    for (const entry of this.grown) {
      entry.found = [...new Set(entry.found)];
      entry.missed &&= [...new Set(entry.missed)];
      entry.reads &&= [...new Set(entry.reads)];
    }
    const needed = this.used.slice();
    this.entries.forEach((entry, id) => {
      if (this.used[id] && entry?.reads) for (const read of entry.reads) needed[read] = 1;
    });
    const entries = this.entries.map((entry, id) => (needed[id] ? entry : null));
    return { paths: this.paths, entries, files: this.files, naming: this.naming, stamps: this.stamps.bytes };
  }

  /** Above every id. */
  get size(): number {
    return this.paths.length;
  }

  idOf(path: string): FileId {
    const id = this.ids.get(path);
    if (id === undefined) throw new Error(`${path} was not listed.`);
    return id;
  }

  pathOf(id: FileId): string {
    return this.paths[id] ?? '';
  }

  /** Where the links of a file lead, or those of one section. `work` finds out when that is not known. */
  steps(id: FileId, subpath: string, work: (id: FileId, subpath: string) => Step[] | null): Step[] | null {
    const entry = this.entry(id);
    const known = subpath === '' ? entry.steps : entry.sections?.find(([each]) => each === subpath)?.[1];
    if (known !== undefined) return known;
    const steps = this.traced(id, () => work(id, subpath));
    if (subpath === '') entry.steps = steps;
    else entry.sections = [...(entry.sections ?? []), [subpath, steps]];
    return steps;
  }

  /** Names the export's files, and forgets the hash of each that links to a file whose name came, went or changed. */
  name(files: FileId[], naming: string, work: (paths: string[]) => Map<string, string>): void {
    const { entries, names: lastNames } = this;
    const isSame =
      naming === this.naming && files.length === this.files.length && files.every((id) => lastNames[id] !== undefined);
    [this.files, this.naming] = [files, naming];
    if (isSame) return;
    const byPath = work(files.map((id) => this.pathOf(id)));
    this.names = this.paths.map((path) => byPath.get(path));
    const isRenamed = (id: FileId): boolean => this.names[id] !== lastNames[id];
    const isAffected = entries.map((entry, id) => !entry || isRenamed(id) || entry.found.some(isRenamed));
    entries.forEach((entry, id) => {
      if (isAffected[id] || entry?.reads?.some((read) => isAffected[read])) this.hashes[id] = undefined;
    });
  }

  /** Undefined for a file that gets none in the export. */
  nameOf(id: FileId): string | undefined {
    return this.names[id];
  }

  /** Of what a file becomes in the export; undefined when it must be compiled. */
  hashOf(id: FileId): string | undefined {
    return this.hashes[id];
  }

  findingsOf(id: FileId): Findings | undefined {
    return this.entry(id).findings;
  }

  setFindings(id: FileId, findings: Findings | undefined): void {
    this.entry(id).findings = findings;
  }

  /** Runs `work` for a file, and takes down the files that it reads and the links that it looks up. */
  traced<Result>(id: FileId, work: () => Result): Result {
    const [own, ownPath] = [this.entry(id), this.pathOf(id)];
    this.grown.add(own);
    return this.source.observed(work, {
      read: (path) => {
        if (path === ownPath) return;
        this.entry(this.idOf(path));
        own.reads ??= [];
        own.reads.push(this.idOf(path));
      },
      lookedUp: (from, target, found) => {
        const entry = from === ownPath ? own : this.entry(this.idOf(from));
        if (entry !== own) this.grown.add(entry);
        if (found !== undefined) entry.found.push(this.idOf(found));
        else {
          entry.missed ??= [];
          entry.missed.push(stemOf(target));
        }
      },
    });
  }

  /** Called before a file is read, so that its stamp is never newer than what was read. */
  private entry(id: FileId): Entry {
    this.used[id] = 1;
    let entry = this.entries[id];
    if (!entry) {
      entry = { found: [] };
      this.entries[id] = entry;
      this.stamps.set(id, this.source.stampOf(this.pathOf(id)));
    }
    return entry;
  }
}
