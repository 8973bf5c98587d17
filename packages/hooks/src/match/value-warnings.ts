// Warnings about matcher values that are valid, but can hardly be what the user means.
import type { Failure } from '@flint/files/error';

const SIGNS: Record<string, string> = { '!': 'not', '!=': 'not', '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' };
export const AS_TEXT = 'is compared as that very text.';

export function valueWarning(text: string): Failure | undefined {
  return listWarning(text) ?? textWarning(text);
}

/** Warns of a list that is written as one text. */
export function listWarning(text: string): Failure | undefined {
  if (!/,(?!\d{3}\b)/.test(text.replace(/\[\[.*?\]\]|\{.*?\}/g, ''))) return undefined;
  const items = text.split(',').flatMap((item) => (item.trim() ? JSON.stringify(item.trim()) : []));
  return { message: 'is one value, comma and all.', fix: `For any of several, write [${items.join(', ')}].` };
}

/** Warns of a comparison or glob that is written as a plain value. */
export function textWarning(text: string): Failure | undefined {
  const message = AS_TEXT;
  const [, sign = '', operand] = /^(!=?|[<>]=?) *([\p{L}\p{N}-][^<>]*|\[\[.*)$/u.exec(text) ?? [];
  if (operand) {
    const value = /^-?\d+(?:\.\d+)?$/.test(operand) ? operand : JSON.stringify(operand);
    return { message, fix: `Write { ${SIGNS[sign]} = ${value} }.` };
  }
  if (text === '*') return { message, fix: 'For any value, write { exists = true }.' };
  if (/^[^*]+\*$|^\*[^*]+\*?$/.test(text)) return { message, fix: `Write { like = ${JSON.stringify(text)} }.` };
  if (/^(?:today|now) ?[+-] ?\d/.test(text)) return { message, fix: `Write { gte = "${text}", lte = "${text}" }.` };
  return undefined;
}
