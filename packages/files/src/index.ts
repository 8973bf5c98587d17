/**
 * What every package needs in order to touch users' files safely: one decoder, one atomic write, one lock,
 * one TOML reader and editor, and the error that the CLI shows without a stack trace.
 */
export { writeAtomic } from './atomic-write.ts';
export { errorCode, FlintError, isMissing, messageOf } from './error.ts';
export { hashOf } from './hash.ts';
export { distPath, flintHome } from './locations.ts';
export { withLock } from './lock.ts';
export { entryAt, moveFile, placeBeforeTrash, placeInTrash, TRASH, wouldOverwrite } from './move.ts';
export { didYouMean } from './nearest-word.ts';
export { containedPath, isInside, resolveTypedPath, whereItLeads } from './paths.ts';
export { printable, printableLines } from './printable.ts';
export { signalIfThere } from './signal.ts';
export { type DecodedText, decodeText, encodeText, readText, type TextEncoding } from './text.ts';
export { editToml } from './toml-edit.ts';
export { tomlEntry } from './toml-layout.ts';
export { parseToml, readToml, type TomlTable } from './toml-read.ts';
