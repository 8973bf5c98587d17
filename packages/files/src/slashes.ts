import { sep } from 'node:path';

/** A path of this system as payloads, matchers and files hold it. Windows takes `/` too. */
export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}
