import type { RuntimeStatus } from '@flint/api/hooks';
import type { Route } from '../route.ts';

/** flint-hooks.toml may be edited elsewhere, which the history does not record. */
export const HOOKS_EVERY_MS = 2000;

export interface ViewProps {
  flint: RuntimeStatus;
  /** `/runtimes/<id>` */
  base: string;
  route: Route;
}
