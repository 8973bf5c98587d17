import { FlintError, messageOf } from '@flint/files/error';
import { type Frontmatter, isTable, type JsonValue } from '@flint/notes/values';
import type { Context, Emitter, Template } from 'liquidjs';
import { engine } from './engine.ts';
import { type Format, type Placeholder, plainText, TEXT } from './formats.ts';
import { everyNode, isTemplate, literalsOf, parseTemplate } from './parse.ts';

const MOST_CHARACTERS = 4 * 1024 * 1024;
const MOST_KEPT = 200;
const LONGEST_KEPT = 4096;

/** Called before each step of a rendering. It may give a promise, to let other work run, and throws once time is up. */
export type Pace = () => Promise<void> | undefined;

interface Parsed {
  nodes: Template[];
  /** The names that it reads, to two levels, such as `note.link`. A whole table is named alone, as in `note`. */
  reads: string[];
}

interface Rendering {
  format: Format;
  pace: Pace;
  characters: number;
}

/** Parsing takes longer than rendering, and a hook has the same templates in every run. */
const prepared = new Map<string, Parsed>();
const renderings = new WeakMap<Context, Rendering>();

/** Fills in templates from one scope. What a value holds is never read as a template. */
export class Renderer {
  constructor(
    private readonly scope: Record<string, unknown>,
    /** Called before each template with the names that it reads. It gives that rendering's pace. */
    private readonly begin: (reads: string[]) => Promise<Pace>,
  ) {}

  /** A renderer whose scope has these names too. */
  with(names: Record<string, unknown>): Renderer {
    return new Renderer(
      Object.defineProperties({ ...names }, Object.getOwnPropertyDescriptors(this.scope)),
      this.begin,
    );
  }

  async text(template: string, format: Format = TEXT): Promise<string> {
    const text = isTemplate(template) ? await this.render(this.parse(template), format) : template;
    return format.finish?.(text) ?? text;
  }

  /** Renders each text in a value. One that is a single `{{ … }}` keeps the type of what it reads. */
  async value(value: JsonValue): Promise<JsonValue> {
    if (Array.isArray(value)) return Promise.all(value.map((item) => this.value(item)));
    if (isTable(value)) return this.table(value);
    if (typeof value !== 'string') return value;
    if (!this.isWhole(value)) return this.text(value);
    let whole: JsonValue = null;
    const keep = (found: JsonValue): string => {
      whole = found;
      return plainText(found);
    };
    await this.render(this.parse(value), { write: keep });
    return whole;
  }

  async table(table: Frontmatter): Promise<Frontmatter> {
    const entries = Object.entries(table).map(async ([key, item]) => [key, await this.value(item)]);
    return Object.fromEntries(await Promise.all(entries));
  }

  /** Whether the template is a single `{{ … }}` and nothing else. */
  isWhole(template: string): boolean {
    const [first, second] = isTemplate(template) ? this.parse(template).nodes : [];
    return first instanceof engine().library.Output && !second;
  }

  private parse(template: string): Parsed {
    const names = Object.keys(this.scope);
    const key = `${names}\n${template}`;
    const parsed = prepared.get(key) ?? instrumented(parseTemplate(template, names));
    if (prepared.size >= MOST_KEPT) prepared.clear();
    if (template.length <= LONGEST_KEPT) prepared.set(key, parsed);
    return parsed;
  }

  private async render({ nodes, reads }: Parsed, format: Format): Promise<string> {
    const { liquid, library } = engine();
    const context = new library.Context(this.scope, liquid.options, {}, { liquid });
    renderings.set(context, { format, pace: await this.begin(reads), characters: 0 });
    try {
      return await liquid.render(nodes, context);
    } catch (error) {
      const cause = (error instanceof library.LiquidError && error.originalError) || error;
      if (cause instanceof FlintError) throw cause;
      const why = messageOf(cause).replace('memory alloc limit exceeded', 'it went over the limit on size');
      throw new FlintError(`A template could not be filled in: ${why}.`, 'Correct or simplify it.');
    }
  }
}

/** Wraps the rendering of each node, to apply the time limit, the size limit and the format of values. */
function instrumented(nodes: Template[]): Parsed {
  const { library } = engine();
  const all = everyNode(nodes);
  // A value inside {% capture %} stays plain text. The format applies later, when the captured text is written out.
  const captured = new Set(all.flatMap((node) => (node instanceof library.CaptureTag ? everyNode([node]) : [])));
  for (const node of all) {
    const render = node.render.bind(node);
    const placeholder = placeholderOf(node);
    const written = (value: unknown, rendering: Rendering): string => {
      const write = captured.has(node) ? plainText : rendering.format.write;
      const text = placeholder ? write(JSON.parse(JSON.stringify(value) ?? 'null'), placeholder) : String(value);
      rendering.characters += text.length;
      if (rendering.characters <= MOST_CHARACTERS) return text;
      throw new FlintError('A template gave more than 4 million characters.', 'Shorten it, as with | truncate: 1000.');
    };
    node.render = function* (context: Context, emitter: Emitter): Generator<unknown, void, unknown> {
      // Only the tags that read files make another context, and we have none of those.
      const rendering = renderings.get(context) as Rendering;
      yield rendering.pace();
      const write = (value: unknown): void => emitter.write(written(value, rendering));
      const own = node.children ? emitter : { buffer: '', write };
      const returned = yield render(context, own);
      if (returned) own.write(returned);
    };
  }
  return { nodes, reads: readsOf(nodes) };
}

function readsOf(nodes: Template[]): string[] {
  const uses = Object.values(engine().liquid.analyzeSync(nodes, { partials: false }).variables).flat();
  return uses.map(({ segments }) => segments.slice(0, 2).join('.'));
}

/** Undefined for a node that writes no value. */
function placeholderOf(node: Template): Placeholder | undefined {
  const { library } = engine();
  if (![library.Output, library.EchoTag, library.CycleTag].some((kind) => node instanceof kind)) return undefined;
  const [value] = node.arguments?.() ?? [];
  const last = value instanceof library.Value ? value.filters.at(-1) : undefined;
  return {
    reads: readsOf([node]),
    lastFilter: last && { name: last.name, hasOnlyLiterals: literalsOf(last) !== undefined },
  };
}
