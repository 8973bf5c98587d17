import type { Result } from '@flint/api';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { call } from '../api.ts';
import type { Keys } from '../form/draft.ts';
import { plural, titleAndFolder } from '../format.ts';
import { useAction } from '../live.ts';
import { Button } from '../parts/controls.tsx';
import { Failure, Warnings } from '../parts/messages.tsx';
import { NoteDiffs } from '../parts/note-diffs.tsx';
import { NoteLink } from '../parts/note-rows.tsx';
import { ActionLine } from '../parts/outcome.tsx';
import { useView } from '../view.ts';

const FIRST_SHOWN = 20;
const MOST_SHOWN = 1000;
const MOST_SKIPPED = 10;

interface Props {
  /** Its keys, and `on`. */
  hook: Keys;
  /** Shown above the notes, if any fit. */
  offer?(runs: number): JSX.Element;
}

/** What a hook would do to the notes that fit it now. */
export function Preview({ hook, offer }: Props): JSX.Element {
  const { base } = useView();
  const { run, result: preview, isBusy, error } = useAction<Result<'hooks.preview'>>();
  const load = (limit: number) => run(() => call('POST', `${base}/hooks/preview?limit=${limit}`, hook));
  useEffect(() => void load(FIRST_SHOWN), []);
  const { runs = [], skipped = [], total = 0 } = preview ?? {};
  const showMore = () => load(Math.min(runs.length * 5, MOST_SHOWN));
  return (
    <section class="rows" aria-label="Preview" aria-busy={isBusy}>
      <Failure error={error} showsOffline />
      {!preview && !error && <p class="facts">Reading every note…</p>}
      {preview && total === 0 && <p class="facts">No note fits its conditions now.</p>}
      {total > 0 && (
        <p class="facts">On the notes that fit now, it would make {plural(total, 'run')}. A preview changes nothing.</p>
      )}
      {total > 0 && offer?.(total)}
      <Warnings messages={skipped.slice(0, MOST_SKIPPED).map(({ path, reason }) => `${path} is left out: ${reason}`)} />
      {skipped.length > MOST_SKIPPED && <p class="facts">{skipped.length - MOST_SKIPPED} more are left out.</p>}
      <ul>
        {runs.map(({ path, event, actions }) => (
          <li key={event.id} class="run">
            <div class="line">
              <b class="grow">
                <bdi>{path ? titleAndFolder(path)[0] : event.type}</bdi>
              </b>
              <NoteLink path={path} />
            </div>
            {actions.length === 0 && <p class="facts">would run the command</p>}
            {actions.map((action) => (
              <div key={action.step} class="rows">
                <ActionLine {...action} />
                <Warnings messages={action.warnings} />
                <NoteDiffs changes={action.changes} />
              </div>
            ))}
          </li>
        ))}
      </ul>
      {runs.length < Math.min(total, MOST_SHOWN) && (
        <Button label={`Show more than these ${runs.length}`} class="small" aria-busy={isBusy} onClick={showMore} />
      )}
    </section>
  );
}
