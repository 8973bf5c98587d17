// All that a front end needs beside `call`: helpers that read or show text, and touch no Flint.
export { DURATION, parseDuration } from '@flint/files/duration';
export { didYouMean } from '@flint/files/nearest-word';
export { printable, printableLines } from '@flint/files/printable';
export { listenToProgress } from '@flint/files/progress';
export { decodeText, encodingNotice } from '@flint/files/text';
export { textOf, valueOfKey } from '@flint/notes/fields';
