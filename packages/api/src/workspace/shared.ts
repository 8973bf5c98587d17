import * as z from 'zod/mini';
import type { Context } from '../operation.ts';

export const named = { name: z.string() };
export const maybeText = z.optional(z.string());
export const flag = z._default(z.boolean(), false);
export const flagOn = z._default(z.boolean(), true);

export function warnerOf({ tell }: Pick<Context, 'tell'>): (text: string) => void {
  return (text) => tell({ level: 'warn', text });
}
