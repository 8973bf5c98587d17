import { isDeepStrictEqual } from 'node:util';
import { attempt } from '@flint/files/attempt';
import {
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Pair,
  parseDocument,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { type Edit, lineStart, type Span } from '../markdown/spans.ts';
import { plainProperties } from '../plain-yaml.ts';
import { isTable, type JsonValue, type Table } from '../values.ts';
import { blockLines, doubleQuoted, inlineYaml, propertyLines } from './yaml-text.ts';

/**
 * The smallest edits that turn `before`, which is what `yaml` means, into `after`. The library only says where things
 * are: printing its document again would tidy the lines that were not asked about.
 */
export function yamlEdits(yaml: string, lineEnd: string, before: Table, after: Table): Edit[] {
  return new Editor(yaml.replace(/\r(?!\n)/g, '\n'), lineEnd).edit(before, after);
}

function isFlatList(value: JsonValue): value is JsonValue[] {
  return Array.isArray(value) && value.length > 0 && !value.some(Array.isArray);
}

class Editor {
  private readonly edits: Edit[] = [];
  /** Frontmatter that is JSON stays JSON, for the program that wrote it. */
  private readonly isJson: boolean;

  constructor(
    private readonly yaml: string,
    private readonly lineEnd: string,
  ) {
    this.isJson = /^\s*\{/.test(yaml) && isTable(attempt(() => JSON.parse(yaml)));
  }

  edit(before: Table, after: Table): Edit[] {
    // Simple frontmatter that only gains properties can be appended to without loading the YAML library (see plain-yaml.ts).
    const keepsAll = Object.keys(before).every((key) => isDeepStrictEqual(before[key], after[key]));
    const isPlain = keepsAll && plainProperties(this.yaml) !== undefined;
    const contents = isPlain ? null : parseDocument(this.yaml, { schema: 'failsafe', uniqueKeys: false }).contents;
    if (!isMap(contents)) this.addProperties(this.yaml.length, '', before, after);
    else if (contents.flow) this.flowTable(contents, before, after);
    else this.table(contents, before, after, this.yaml.length);
    return this.edits;
  }

  private table(node: YAMLMap, before: Table, after: Table, end: number): void {
    for (const pair of node.items) {
      const key = isScalar(pair.key) ? String(pair.key.value) : undefined;
      if (key === undefined || !Object.hasOwn(before, key)) continue;
      if (Object.hasOwn(after, key)) this.property(pair, before[key] ?? null, after[key] ?? null);
      else this.removeLines(this.spanOf(pair.key).start, this.spanOf(pair.value ?? pair.key).end);
    }
    this.addProperties(end, this.indentAt(this.spanOf(node).start), before, after);
  }

  private property({ key, value: node }: Pair, before: JsonValue, after: JsonValue): void {
    if (isDeepStrictEqual(before, after)) return;
    const span = this.spanOf(node);
    const isBlock = isCollection(node) && !node.flow;
    const below = blockLines(after);
    if (isSeq(node) && isFlatList(before) && isFlatList(after)) {
      this.list(node, before, after);
    } else if (below.length > 0 && isBlock && isMap(node) && isTable(before) && isTable(after)) {
      this.table(node, before, after, this.nextLine(span.end));
    } else if (!isBlock && isMap(node) && isTable(before) && isTable(after)) {
      this.flowTable(node, before, after);
    } else if (span.start < span.end && !isBlock) {
      if (after !== null) this.replace(span, inlineYaml(after, node));
      else this.replace({ ...span, start: this.yaml.slice(0, span.start).replace(/[ \t]+$/, '').length }, '');
    } else {
      // Nothing stands after the colon, except perhaps a comment.
      const colon = this.yaml.indexOf(':', this.spanOf(key).end) + 1;
      const end = /^ \r?\n/.test(this.yaml.slice(colon, colon + 3)) ? colon + 1 : colon;
      if (below.length === 0 && after !== null) this.replace({ start: colon, end }, ` ${inlineYaml(after)}`);
      this.addLines(this.nextLine(colon), this.indentAt(this.spanOf(key).start), below);
      if (isBlock) this.removeLines(span.start, span.end);
    }
  }

  /** Items that stay keep their place, their quotes and their comments. */
  private list(node: YAMLSeq, before: JsonValue[], after: JsonValue[]): void {
    const spans = node.items.map((item) => this.spanOf(item));
    const indent = this.indentAt(this.spanOf(node).start);
    let next = 0;
    for (const [index, span] of spans.entries()) {
      const wanted = after[next];
      const stays = isDeepStrictEqual(before[index], wanted);
      const isSpare = spans.length - index > after.length - next;
      if (wanted !== undefined && (stays || !isSpare)) {
        this.item(node.items[index], before[index] ?? null, wanted, node.flow);
        next++;
      } else if (node.flow) this.removeEntry(spans, index, next > 0);
      else this.removeLines(span.start, span.end);
    }
    const added = after.slice(next).map((value) => this.spell(value, node.items.at(-1), node.flow));
    if (node.flow) this.addEntries(spans, added);
    else this.addLines(this.nextLine(spans.at(-1)?.end ?? 0), `${indent}- `, added);
  }

  /** A table in braces, which is how JSON reads. */
  private flowTable(node: YAMLMap, before: Table, after: Table): void {
    const keys = node.items.map(({ key }) => (isScalar(key) ? String(key.value) : ''));
    const spans = node.items.map(({ key, value }) => ({ ...this.spanOf(value ?? key), start: this.spanOf(key).start }));
    const lastKey = node.items.at(-1)?.key;
    const added = Object.entries(after)
      .filter(([key]) => !Object.hasOwn(before, key))
      .map(([key, value]) => `${this.spell(key, lastKey, true)}: ${this.spell(value, undefined, true)}`);
    const firstKept = keys.findIndex((key) => Object.hasOwn(after, key));
    if (firstKept < 0) {
      this.replace(this.spanOf(node), `{${added.join(', ')}}`);
      return;
    }
    for (const [index, { key: keyNode, value: valueNode }] of node.items.entries()) {
      const key = keys[index] ?? '';
      const [old = null, value = null] = [before[key], after[key]];
      const { start, end } = this.spanOf(valueNode);
      if (!Object.hasOwn(after, key)) this.removeEntry(spans, index, index > firstKept);
      else if (start < end) this.item(valueNode, old, value, true);
      else if (value !== null) {
        const place = { start: this.spanOf(keyNode).end, end: spans[index]?.end ?? end };
        this.replace(place, `: ${this.spell(value, undefined, true)}`);
      }
    }
    this.addEntries(spans, added);
  }

  /** An item of a list, or a value in braces. */
  private item(node: unknown, before: JsonValue, after: JsonValue, inFlow = false): void {
    if (isDeepStrictEqual(before, after)) return;
    const span = this.spanOf(node);
    const areTables = isMap(node) && isTable(before) && isTable(after);
    if (isSeq(node) && node.flow && isFlatList(before) && isFlatList(after)) this.list(node, before, after);
    else if (areTables && node.flow) this.flowTable(node, before, after);
    // The first key shares its line with the item's dash, so it cannot be removed.
    else if (areTables && Object.keys(before).every((key) => Object.hasOwn(after, key))) {
      this.table(node, before, after, this.nextLine(span.end));
    } else this.replace(span, this.spell(after, node, inFlow));
  }

  private spell(value: JsonValue, like: unknown, inFlow = false): string {
    if (!this.isJson) return inlineYaml(value, like, inFlow);
    return typeof value === 'string' ? doubleQuoted(value) : JSON.stringify(value);
  }

  /** Removes one of the entries in brackets or braces, with a comma. Comments about the others stay. */
  private removeEntry(spans: Span[], index: number, followsKept: boolean): void {
    const { start, end } = spans[index] as Span;
    const ownLine = /^[ \t]*,[ \t]*(?:#.*)?\r?\n/.test(this.yaml.slice(end, this.nextLine(end)));
    const isCommented = /\s#/.test(this.yaml.slice(spans[0]?.start, this.nextLine(spans.at(-1)?.end ?? end)));
    if (isCommented && this.startsLine(start) && (ownLine || index === spans.length - 1)) {
      if (ownLine) this.removeLines(start, end);
      else this.replace({ start, end }, '');
    } else if (followsKept) this.replace({ start: spans[index - 1]?.end ?? start, end }, '');
    else this.replace({ start, end: spans[index + 1]?.start ?? end }, '');
  }

  /** Adds after the last of the entries in brackets or braces; on new lines if that has its own. */
  private addEntries(spans: Span[], entries: string[]): void {
    const { start, end } = spans.at(-1) as Span;
    const gap = this.startsLine(start) ? this.lineEnd + this.yaml.slice(lineStart(this.yaml, start), start) : ' ';
    this.replace({ start: end, end }, entries.map((entry) => `,${gap}${entry}`).join(''));
  }

  private startsLine(offset: number): boolean {
    return this.yaml.slice(lineStart(this.yaml, offset), offset).trim() === '';
  }

  private addProperties(at: number, indent: string, before: Table, after: Table): void {
    const added = Object.entries(after).filter(([key]) => !Object.hasOwn(before, key));
    const lines = added.flatMap(([key, value]) => propertyLines(key, value));
    this.addLines(at, indent, lines);
  }

  private addLines(at: number, prefix: string, lines: string[]): void {
    this.replace({ start: at, end: at }, lines.map((line) => prefix + line + this.lineEnd).join(''));
  }

  private removeLines(from: number, to: number): void {
    this.replace({ start: lineStart(this.yaml, from), end: this.nextLine(to) }, '');
  }

  private replace(span: Span, text: string): void {
    if (text !== '' || span.start < span.end) this.edits.push({ ...span, text });
  }

  /** The span of a node, without the comments and blank lines that follow it. */
  private spanOf(node: unknown): Span {
    const [start = 0, end = 0] = (isNode(node) && node.range) || [];
    if (isCollection(node) && !node.flow) {
      const last = isMap(node) ? (node.items.at(-1)?.value ?? node.items.at(-1)?.key) : node.items.at(-1);
      return { start, end: this.spanOf(last).end };
    }
    return { start, end: start + this.yaml.slice(start, end).replace(/[ \t\r\n]+$/, '').length };
  }

  private indentAt(offset: number): string {
    return ' '.repeat(offset - lineStart(this.yaml, offset));
  }

  private nextLine(offset: number): number {
    return this.yaml.indexOf('\n', offset) + 1 || this.yaml.length;
  }
}
