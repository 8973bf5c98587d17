import { existsSync } from 'node:fs';
import { distPath } from '@flint/files/locations';
import { withSlashes } from '@flint/files/slashes';

const PRELOAD = 'provide-flint.cjs';
const OUR_OPTION = /\s*--require "(?:[^"\\]|\\.)*\/provide-flint\.cjs"/g;

/** NODE_OPTIONS for a hook, with which any Node that it starts can import `flint`. */
export function withLibrary(options: string | undefined): string | undefined {
  const own = withoutLibrary(options);
  const file = distPath(PRELOAD);
  // Node would not start without the file, which is gone while Flint is being upgraded.
  return existsSync(file) ? `${own ?? ''} --require "${withSlashes(file).replace(/["\\]/g, '\\$&')}"`.trim() : own;
}

export function withoutLibrary(options: string | undefined): string | undefined {
  return options?.replace(OUR_OPTION, '') || undefined;
}
