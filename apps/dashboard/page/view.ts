import type { RuntimeStatus } from '@flint/api/hooks';
import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Route } from './route.ts';

/** flint-hooks.toml may be edited elsewhere, which the history does not record. */
export const HOOKS_EVERY_MS = 2000;

/** The Flint on screen, and where in it the user is. */
export interface View {
  flint: RuntimeStatus;
  /** `/runtimes/<id>` */
  base: string;
  route: Route;
}

/** `FlintView` provides it to all that is inside. */
export const ViewContext: Context<View> = createContext({} as View);

export function useView(): View {
  return useContext(ViewContext);
}
