import { join } from 'node:path';
import { readText } from '@flint/files/read-text';
import type { FlintConfig } from '@flint/workspace/config';
import { entriesOf } from '@flint/workspace/disk';
import { slugOf } from '@flint/workspace/names';
import { type Change, warningsTo } from '@flint/workspace/plan';
import { labelledValue } from '../links/labelled-line.ts';
import { references, storedPath } from '../links/references.ts';

/** An old reference has its path in flint.toml, or is an rf-*.md that nothing declares. */
export async function planOldReferences(config: FlintConfig): Promise<Change[]> {
  const { root } = config;
  const links = await references.list(config);
  const changes: Change[] = [];
  for (const [index, reference] of references.declared.read(config).entries()) {
    const { path } = reference as { path?: unknown };
    if (typeof path !== 'string' || links[index]?.status !== 'unfulfilled') continue;
    const change = `fulfill the reference ${reference.name} with the path in flint.toml`;
    changes.push({
      change,
      apply: (reporter) => references.fulfil(root, reference, storedPath(reference, path, root), warningsTo(reporter)),
    });
  }

  // A reference that is in the state file was declared once, and has been taken out of flint.toml on purpose.
  const known = [...links, ...(await references.recorded(root))].map(({ name }) => slugOf(name));
  const folder = join(root, references.settings.folder);
  for (const entry of entriesOf(folder)) {
    const name = /^rf-(.+)\.md$/.exec(entry.name.normalize('NFC'))?.[1];
    if (!name || name !== slugOf(name) || known.includes(name) || !entry.isFile()) continue;
    const text = readText(join(folder, entry.name))?.text ?? '';
    if (!labelledValue(text, 'Path')) continue;
    const reference = { name, type: labelledValue(text, 'Type') ?? 'codebase' };
    changes.push({ change: `declare the reference ${name}`, apply: () => references.declared.add(root, reference) });
  }
  return changes;
}
