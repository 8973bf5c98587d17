import type { ActionPreview } from '@flint/edits/actions/preview';
import { warn } from '../../output.ts';
import { printDiff } from '../../print-diff.ts';
import { printAction } from './run-text.ts';

export function printPreview(previews: ActionPreview[], indent: string): void {
  for (const preview of previews) {
    printAction(preview, indent);
    for (const text of preview.warnings) warn(text);
    for (const { diff } of preview.changes) printDiff(diff, `${indent}   `);
  }
}
