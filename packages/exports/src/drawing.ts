import { attempt } from '@flint/files/attempt';
import { splitNote } from '@flint/notes/fences';
import { findComments } from '@flint/notes/markdown/comments';
import { lineEndOf, splice } from '@flint/notes/markdown/spans';
import lz from 'lz-string';
import * as z from 'zod/mini';

/** A note of the Excalidraw plug-in, which keeps its picture inside a `%%` comment. */
export interface Drawing {
  /** The note without the picture and the comment around it. Every line keeps its number. */
  text: string;
  /** The picture's heading and fenced data. */
  scene: string;
  /** Whether a `%%` is left in the picture. */
  hasMark: boolean;
}

const SCENE = /^(%%\s*)?^(#{1,2} Drawing\s*^```(compressed-)?json[ \t]*[\r\n]+)([\s\S]*?)(\s*^```)[ \t]*$/gm;
/** With one setting of the plug-in, the comment opens above the lists of texts and files. */
const EARLY_OPENING = /^%%\s*^(?=# Excalidraw Data|#{1,2} Text Elements)/m;
const LIST_HEADING = /^(#{1,2} (?:Excalidraw Data|Text Elements|Element Links|Embedded [Ff]iles)[ \t]*$)/m;
const TEXT_FIELDS = ['text', 'originalText', 'rawText', 'name'];
const sceneSchema = z.looseObject({ elements: z.array(z.record(z.string(), z.unknown())) });

/** Undefined for any other note. */
export function readDrawing(path: string, note: string): Drawing | undefined {
  const frontmatter = note.slice(0, splitNote(note).bodyStart);
  if (!/\.excalidraw\.md$/i.test(path) && !/^["']?excalidraw-plugin["']?:/m.test(frontmatter)) return undefined;
  const found = [...note.matchAll(SCENE)].at(-1);
  if (!found) return undefined;
  const { index, 0: all, 1: ownOpening, 2: opening = '', 3: compressed, 4: data = '', 5: closing = '' } = found;
  let head = note.slice(0, index);
  const early = ownOpening ? null : EARLY_OPENING.exec(head);
  if (early) head = head.slice(0, early.index) + blank(early[0]) + listsOnly(head.slice(early.index + early[0].length));
  let tail = note.slice(index + all.length);
  const isInComment = ownOpening || early || /^\s*%%\s*$/.test(tail);
  if (isInComment) tail = tail.replace(/^[\s\S]*?(?:%%|$)/, blank);
  const json = compressed ? decompressed(data) : data;
  const cleaned = publicScene(json);
  const written = cleaned === undefined ? data : compressed ? lz.compressToBase64(cleaned) : cleaned;
  return {
    text: head + blank(all) + tail,
    scene: opening + written + closing,
    hasMark: (cleaned ?? json).includes('%%'),
  };
}

/** The file of a drawing, given its public text. The plug-in knows its files by this one property. */
export function drawingFile(body: string, { scene }: Drawing): string {
  return ['---', 'excalidraw-plugin: parsed', '---', body.trimEnd(), '', '%%', scene, '%%', ''].join(lineEndOf(scene));
}

/** Where the plug-in's lists start, below the text that a person wrote on the back of the drawing. */
export function listsStart(body: string): number {
  return LIST_HEADING.exec(body)?.index ?? body.length;
}

/** Keeps the entries of the plug-in's lists. Whatever else stands in the comment is a person's remark. */
function listsOnly(lists: string): string {
  const parts = lists.split(LIST_HEADING);
  const entriesOf = (part: string, index: number): string => {
    if (index % 2 === 1) return part;
    if (!parts[index - 1]?.includes('Text Elements'))
      return part.replace(/^(?![\w-]{8,}: (?:!?\[|\$\$|\w+:\/\/)).*/gm, '');
    const end = /^[\s\S]*\s\^[\w-]+(?=\s|$)/.exec(part)?.[0].length ?? 0;
    return part.slice(0, end) + blank(part.slice(end));
  };
  return parts.map(entriesOf).join('');
}

/** The picture without erased shapes and without comments in its texts. Undefined if it has none, or cannot be read. */
function publicScene(json: string): string | undefined {
  const scene = attempt(() => sceneSchema.parse(JSON.parse(json)));
  if (!scene) return undefined;
  const before = JSON.stringify(scene);
  scene.elements = scene.elements.filter(({ isDeleted }) => isDeleted !== true);
  for (const element of scene.elements) {
    for (const field of TEXT_FIELDS) {
      const text = element[field];
      if (typeof text !== 'string') continue;
      const cuts = findComments(text).spans.map((span) => ({ ...span, text: '' }));
      element[field] = splice(text, cuts);
    }
  }
  return JSON.stringify(scene) === before ? undefined : JSON.stringify(scene, null, '\t');
}

function decompressed(data: string): string {
  return attempt(() => lz.decompressFromBase64(data.replace(/\s/g, ''))) || data;
}

function blank(text: string): string {
  return text.replace(/[^\r\n]+/g, '');
}
