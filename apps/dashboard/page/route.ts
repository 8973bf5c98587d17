import { useEffect, useState } from 'preact/hooks';

export const VIEWS = ['timeline', 'hooks', 'health', 'settings'] as const;

/** `#/<flint>/<view>/<item>`, where the item is an event's id or a hook's name. */
export interface Route {
  flint: string;
  view: (typeof VIEWS)[number];
  item?: string;
}

export function hrefOf({ flint, view, item }: Route): string {
  return `#/${flint}/${view}${item === undefined ? '' : `/${encodeURIComponent(item)}`}`;
}

export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const update = (): void => setHash(location.hash);
    update();
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  const [, flint = '', view, item] = hash.split('/');
  return { flint, view: VIEWS.find((each) => each === view) ?? 'timeline', item: item ? decoded(item) : undefined };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
