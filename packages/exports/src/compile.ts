import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { hashOfFile } from '@flint/files/hash-file';
import { isCanvas } from '@flint/notes/names';
import { type Bundle, type BundledFile, counted, type OnProgress } from './bundle.ts';
import { collect } from './collect.ts';
import { findDefinition, readDepth } from './definitions.ts';
import { fileNames } from './file-names.ts';
import { Renderer } from './render.ts';
import { isNote, type Source } from './source.ts';

/**
 * Works out an export's files, and writes nothing. `word` opens each file's name. `folder` is where an import's files
 * will lie in the importing vault; an export is a vault of its own.
 */
export async function compile(
  source: Source,
  name: string,
  word: 'Export' | 'Import',
  onProgress?: OnProgress,
  folder = '',
): Promise<Bundle> {
  const definition = findDefinition(source, name);
  const paths = collect(source, definition.path, readDepth(source, definition), onProgress);
  const names = fileNames(paths, definition, `${word} - (${source.name})`);
  const renderer = new Renderer(source, names);
  const files: BundledFile[] = [];
  for (const path of counted(paths, 'Compiling file', onProgress)) {
    const name = names.get(path);
    if (name === undefined) throw new Error(`${path} was given no file name.`);
    const canvas = isCanvas(path) ? source.canvas(path) : undefined;
    if (canvas || isNote(path)) {
      const text = canvas ? renderer.canvas(path, canvas, folder) : renderer.note(path);
      files.push({ name, text, hash: hashOf(text) });
    } else {
      const copyOf = join(source.root, path);
      renderer.warnings.checkCopy(path, copyOf);
      files.push({ name, copyOf, hash: await hashOfFile(copyOf) });
    }
  }
  const [unreadable] = source.unreadable;
  if (unreadable !== undefined && renderer.unresolved.size > 0) {
    throw new FlintError(
      `${unreadable} cannot be read, and may hold notes that "${definition.name}" links to.`,
      'Check the permissions of that folder, or add it to `ignore` in flint-hooks.toml.',
    );
  }
  return {
    name: definition.name,
    flint: source.name,
    files,
    unresolved: [...renderer.unresolved.values()],
    warnings: [...renderer.warnings.all],
  };
}
