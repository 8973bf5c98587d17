import { nextNumber } from '@flint/edits/numbers';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';

export const next = operation(z.strictObject({ type: z.string() }), ({ type }, { root }) => nextNumber(root, type));
