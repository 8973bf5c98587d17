import type { Problem } from '@flint/engine/problems';

/** Public: something that `flint doctor` or `flint hooks check` found. */
export interface Finding {
  /** An error keeps a change from being seen or a hook from running. */
  level: 'error' | 'warning';
  kind:
    | Problem['kind']
    | 'service'
    | 'matcher'
    | 'action'
    | 'date'
    | 'unquoted-tag'
    | 'encoding'
    | 'conflict-copy'
    | 'template-folder';
  message: string;
  fix: string;
  path?: string;
  line?: number;
  hook?: string;
}
