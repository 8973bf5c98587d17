import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { withLock } from '@flint/files/lock';
import { readText } from '@flint/files/read-text';
import { encodeText } from '@flint/files/text';
import type { FlintConfig } from '../config.ts';
import { entriesOf } from '../disk.ts';
import type { Plan } from '../plan.ts';

const START = '# >>> flint: `flint sync` rewrites this block';
const END = '# <<< flint';
const CONNECTIONS = { all: '/Connections/', ours: 'Connections/*/con-*.md' };
// The block runs from the last start marker before the first end marker, so that a stray marker costs the user no lines.
const BLOCK = /^# >>> flint\b.*((?:(?!^# >>> flint\b)[\s\S])*?)^# <<< flint\b(.*)/m;

export function planGitignore({ root }: FlintConfig): Plan {
  const file = join(root, '.gitignore');
  const patterns = [
    '.flint/',
    holdsOwnNotes(join(root, 'Connections')) ? CONNECTIONS.ours : CONNECTIONS.all,
    'Workspace/References/',
    'Workspace/Repositories/',
    'Workspace/Sources/Repositories/',
    'Shards/(System) Repos/',
    '.obsidian/workspace*.json',
  ];
  const current = readText(file)?.text ?? '';
  if (withBlock(current, patterns) === current) return [];
  const write = (): void => {
    const old = readText(file) ?? { text: '', encoding: 'utf-8', bom: false };
    writeAtomic(file, encodeText({ ...old, text: withBlock(old.text, patterns) }));
  };
  const own = ownLines(current, patterns);
  const moved = own.length > 0 ? `, and move your lines in it to just below it: ${own.join(', ')}` : '';
  return [{ change: `update Flint's block in .gitignore${moved}`, apply: () => withLock(file, write) }];
}

/** The lines in the block that Flint did not write. */
function ownLines(text: string, patterns: string[]): string[] {
  const ours = new Set(['', ...patterns, ...Object.values(CONNECTIONS)]);
  return (BLOCK.exec(text)?.[1] ?? '').split(/\r\n?|\n/).filter((line) => !ours.has(line.trimEnd()));
}

function withBlock(text: string, patterns: string[]): string {
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const block = [START, ...patterns, END].join(eol);
  // Below the block, a "!" line of the user's still overrides our patterns.
  if (BLOCK.test(text))
    return text.replace(BLOCK, (_, __, rest) => [block + rest, ...ownLines(text, patterns)].join(eol));
  const gap = text === '' ? '' : text.endsWith('\n') ? eol : eol + eol;
  return text + gap + block + eol;
}

/** Whether Connections/ holds notes of the user's, as it may in an adopted vault. */
export function holdsOwnNotes(folder: string): boolean {
  return entriesOf(folder).some((entry) => {
    if (!entry.isDirectory()) return entry.name.endsWith('.md');
    const names = readdirSync(join(folder, entry.name));
    return names.some((name) => name.endsWith('.md')) && !names.some((name) => name.startsWith('con-'));
  });
}
