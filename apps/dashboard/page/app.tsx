import type { RuntimeStatus } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { useResource } from './live.ts';
import { Empty, Failure } from './parts/messages.tsx';
import { ThemeChoice } from './parts/theme.tsx';
import { hrefOf, useRoute } from './route.ts';
import { FlintView } from './views/flint.tsx';

const STATUS_EVERY_MS = 2000;

export function App(): JSX.Element {
  const route = useRoute();
  const { data, error } = useResource<{ runtimes: RuntimeStatus[] }>('/runtimes?all=true', STATUS_EVERY_MS);
  const flints = data?.runtimes.toSorted((a, b) => a.name.localeCompare(b.name)) ?? [];
  const flint = flints.find(({ id }) => id === route.flint);
  const first = flints.find(({ status }) => status !== 'stopped') ?? flints[0];
  useEffect(() => {
    if (flint) document.title = `${flint.name} · Flint`;
    else if (first) location.replace(hrefOf({ flint: first.id, view: 'timeline' }));
  }, [flint, first]);

  if (error?.status === 401) {
    return (
      <main class="alone">
        <Empty title="Open the dashboard from a terminal">
          Run `flint dashboard`. This page can add commands to your machine, so it needs a key, and the key changes each
          time the server starts.
        </Empty>
      </main>
    );
  }
  return (
    <div class="frame">
      <aside class="sidebar">
        <div class="brand">
          <img src="/page/icon.svg" alt="" width="22" height="22" /> Flint
        </div>
        <nav aria-label="Flints">
          {flints.map(({ id, name, path, status, problems }) => (
            <a key={id} href={hrefOf({ flint: id, view: route.view })} aria-current={id === route.flint} title={path}>
              <span class={`dot ${status}`} />
              <bdi>{name}</bdi>
              <small>{problems.length > 0 ? `${status}, ${problems.length} to fix` : status}</small>
            </a>
          ))}
        </nav>
        <footer>
          <p>
            <kbd>j</kbd> <kbd>k</kbd> next, previous
            <br />
            <kbd>1</kbd> to <kbd>5</kbd> views
            <br />
            <kbd>/</kbd> find a note
          </p>
          <ThemeChoice />
        </footer>
      </aside>
      <main>
        <Failure error={error} showsOffline />
        {flint && <FlintView key={flint.id} flint={flint} route={route} />}
        {data && flints.length === 0 && (
          <Empty title="No Flints on this machine yet">
            Make one with `flint init "My notes"`, or run `flint init --here` in a folder of notes. It appears here by
            itself.
          </Empty>
        )}
      </main>
    </div>
  );
}
