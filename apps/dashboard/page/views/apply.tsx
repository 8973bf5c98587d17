import type { Applied, HookDetails } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, hookPath } from '../api.ts';
import { plural } from '../format.ts';
import { useAction } from '../live.ts';
import { Failure, Notice } from '../parts/messages.tsx';
import { UndoAll } from '../parts/undo-all.tsx';
import { hrefOf } from '../route.ts';
import { Preview } from './preview.tsx';
import type { ViewProps } from './view.ts';

/** Previews a hook on the existing notes, and then runs that very revision of it on them. */
export function Apply({ hook, ...view }: ViewProps & { hook: HookDetails }): JSX.Element {
  const { flint, base, route } = view;
  const { name, on, keys, revision } = hook;
  const [applied, setApplied] = useState<Applied>();
  const { run, isBusy, error } = useAction();
  const apply = async () => setApplied(await call('POST', `${hookPath(base, name)}/run`, { notes: 'all', revision }));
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
        {applied.runs.length > 0 && (
          <UndoAll base={base} isEarly={flint.queued > 0} runs={applied.runs.map(({ id }) => id)} />
        )}
      </>
    );
  }
  const offer = (runs: number): JSX.Element => (
    <>
      <Failure error={error} showsOffline />
      <button type="button" class="primary" aria-busy={isBusy} onClick={() => run(apply)}>
        Apply: {plural(runs, 'run')}
      </button>
    </>
  );
  return <Preview {...view} hook={{ ...keys, on }} offer={offer} />;
}
