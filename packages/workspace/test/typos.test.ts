import { parseToml } from '@flint/files/toml-parse';
import { expect, test } from 'vitest';
import { typoInsteadOfRemoval, typosIn } from '../src/typos.ts';

const configOf = (text: string) => ({ tables: parseToml(text, 'flint.toml') });

test.each([
  ['[mod]', 'mod', 'mods'],
  ['[mdos]', 'mdos', 'mods'],
  ['[shard]', 'shard', 'shards'],
  ['[improts]', 'improts', 'imports'],
  ['[imports]\nrequire = []', 'imports.require', 'imports.required'],
  ['[flint]\nrequired = []', 'flint.required', 'imports.required'],
  ['[flint.mods]', 'flint.mods', 'mods'],
  ['[mods]\na = { source = "a/b", gti = "c/d" }', 'mods.a.gti', 'mods.a.git'],
  ['[workspace]\nrepository = []', 'workspace.repository', 'workspace.repositories'],
  ['[connections]\nflint = []', 'connections.flint', 'connections.flints'],
])('%j is named', (text, typed, meant) => {
  expect(typosIn(configOf(text))).toEqual([expect.stringMatching(`"${typed}".*Did you mean "${meant}"`)]);
});

test("another tool's tables are no typos, and stop a removal only when they name the thing", () => {
  const config = configOf('[docs]\n[exports]\n[flint]\nowner = "me"\n[plugins]\nlist = [{ source = "me/editor" }]');
  const removal = (source: string) => typoInsteadOfRemoval(config, 'mods', 'Editor', (text) => text === source);
  expect([typosIn(config), removal('me/other')]).toEqual([[], undefined]);
  expect(removal('me/editor')?.message).toContain('"plugins"');
});
