import type { HookDetails, RecordedRun } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { call, hookPath } from '../api.ts';
import { plural } from '../format.ts';
import { useAction } from '../live.ts';
import { Button } from '../parts/controls.tsx';
import { Failure, Notice } from '../parts/messages.tsx';
import { UndoAll } from '../parts/undo.tsx';
import { hrefOf } from '../route.ts';
import { useView } from '../view.ts';
import { Preview } from './preview.tsx';

/** Previews a hook on the existing notes, and then runs that very revision of it on them. */
export function Apply({ hook }: { hook: HookDetails }): JSX.Element {
  const { flint, base, route } = useView();
  const { name, on, keys, revision } = hook;
  const { run, result: applied, isBusy, error } = useAction<{ runs: RecordedRun[] }>();
  const apply = (): Promise<{ runs: RecordedRun[] }> =>
    call('POST', `${hookPath(base, name)}/run`, { notes: 'all', revision });
  if (applied) {
    return (
      <>
        <p role="status">
          Queued {plural(applied.runs.length, 'run')}.{' '}
          <a href={hrefOf({ flint: route.flint, view: 'hooks', item: name })}>See how they ended</a>
        </p>
        {flint.status !== 'running' && (
          <Notice level="warning" message={`They wait while the runtime is ${flint.status}.`} />
        )}
        {applied.runs.length > 0 && <UndoAll isEarly={flint.queued > 0} runs={applied.runs.map(({ id }) => id)} />}
      </>
    );
  }
  const offer = (runs: number): JSX.Element => (
    <>
      <Failure error={error} showsOffline />
      <Button label={`Apply: ${plural(runs, 'run')}`} class="primary" aria-busy={isBusy} onClick={() => run(apply)} />
    </>
  );
  return <Preview hook={{ ...keys, on }} offer={offer} />;
}
