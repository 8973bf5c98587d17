import type { Result } from '@flint/api';
import type { RunStanding } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../api.ts';
import { plural } from '../format.ts';
import { useAction } from '../live.ts';
import { Failure } from './messages.tsx';
import { LeftAlone } from './undo-run.tsx';

/** Takes back the runs that edited notes, the newest first. `isEarly`: some may not have run yet. */
export function UndoAll({ base, runs, isEarly }: { base: string; runs: number[]; isEarly: boolean }): JSX.Element {
  const [progress, setProgress] = useState<{ count: number; leftAlone: Result<'undo'>['leftAlone'] }>();
  const { run, isBusy, error } = useAction();
  const undoAll = async (): Promise<void> => {
    let soFar = { count: progress?.count ?? 0, leftAlone: [] as Result<'undo'>['leftAlone'] };
    setProgress(soFar);
    for (const id of runs.toReversed()) {
      const standings = await call<Record<number, RunStanding>>('GET', `/page${base}/standings?of=${id}`);
      if (standings[id]?.edits !== 'standing') continue;
      const { undone, leftAlone } = await call<Result<'undo'>>('POST', `${base}/runs/${id}/undo`);
      soFar = { count: soFar.count + Math.sign(undone.length), leftAlone: [...soFar.leftAlone, ...leftAlone] };
      setProgress(soFar);
    }
  };
  return (
    <>
      <div class="toolbar">
        <button type="button" disabled={isEarly} aria-busy={isBusy} onClick={() => run(undoAll)}>
          Undo them all
        </button>
        <span class="facts" role="status">
          {progress && `Undid ${plural(progress.count, 'run')}${isBusy ? '…' : '.'}`}
        </span>
      </div>
      <Failure error={error} showsOffline />
      <LeftAlone notes={progress?.leftAlone ?? []} />
    </>
  );
}
