import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { hrefOf } from '../route.ts';
import { useView } from '../view.ts';

/** What a row opens to: beside the list, or over it in a narrow window. */
export function Panel(props: {
  title: string;
  about: string;
  label: string;
  children: ComponentChildren;
}): JSX.Element {
  const { route } = useView();
  const panel = useRef<HTMLElement>(null);
  useEffect(() => {
    // Tab then leads into the panel, and not through every row that is left.
    panel.current?.focus({ preventScroll: true });
    panel.current?.scrollTo(0, 0);
  }, [route.item]);
  return (
    <section class="panel" aria-label={props.label} tabIndex={-1} ref={panel}>
      <header class="line">
        <div class="grow">
          <h2>
            <bdi>{props.title}</bdi>
          </h2>
          <p class="facts">{props.about}</p>
        </div>
        <a class="button small" href={hrefOf({ ...route, item: undefined })} aria-keyshortcuts="Escape">
          Close
        </a>
      </header>
      {props.children}
    </section>
  );
}
