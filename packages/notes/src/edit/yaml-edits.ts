import { isDeepStrictEqual } from 'node:util';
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
import type { JsonValue } from '../values.ts';
import { blockLines, inlineYaml, isTable, propertyLines, type Table } from './yaml-text.ts';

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

  constructor(
    private readonly yaml: string,
    private readonly lineEnd: string,
  ) {}

  edit(before: Table, after: Table): Edit[] {
    const { contents } = parseDocument(this.yaml, { schema: 'failsafe', uniqueKeys: false });
    if (!isMap(contents)) this.addProperties(this.yaml.length, '', before, after);
    else if (contents.flow) this.replace(this.spanOf(contents), inlineYaml(after));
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
    const spell = (value: JsonValue, like: unknown): string => inlineYaml(value, like, node.flow);
    const indent = this.indentAt(this.spanOf(node).start);
    let next = 0;
    let lastKept: Span | undefined;
    for (const [index, span] of spans.entries()) {
      const wanted = after[next];
      const stays = isDeepStrictEqual(before[index], wanted);
      const isSpare = spans.length - index > after.length - next;
      if (wanted !== undefined && (stays || !isSpare)) {
        if (!stays) this.replace(span, spell(wanted, node.items[index]));
        next++;
        lastKept = span;
      } else if (!node.flow) this.removeLines(span.start, span.end);
      else if (lastKept) this.replace({ start: spans[index - 1]?.end ?? span.start, end: span.end }, '');
      else this.replace({ start: span.start, end: spans[index + 1]?.start ?? span.end }, '');
    }
    const added = after.slice(next).map((value) => spell(value, node.items.at(-1)));
    const end = spans.at(-1)?.end ?? 0;
    if (node.flow) this.replace({ start: end, end }, added.map((item) => `, ${item}`).join(''));
    else this.addLines(this.nextLine(end), `${indent}- `, added);
  }

  private addProperties(at: number, indent: string, before: Table, after: Table): void {
    const added = Object.entries(after).filter(([key]) => !Object.hasOwn(before, key));
    this.addLines(
      at,
      indent,
      added.flatMap(([key, value]) => propertyLines(key, value)),
    );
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

  /** Without the comments and blank lines that follow it. */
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
