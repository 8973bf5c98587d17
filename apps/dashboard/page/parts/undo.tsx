import type { Result } from '@flint/api';
import type { RunStanding } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call } from '../api.ts';
import { plural } from '../format.ts';
import { useAction } from '../live.ts';
import { useView } from '../view.ts';
import { Button } from './controls.tsx';
import { Failure, Warnings } from './messages.tsx';
import { NoteDiffs } from './note-diffs.tsx';

type Undone = Result<'undo'> & { warnings: string[] };

/** Shows what taking a run back would change, and does it on a second word. */
export function UndoRun({ address, onClose }: { address: string; onClose(): void }): JSX.Element {
  const { run, result, isBusy, error } = useAction<Undone & { dryRun: boolean }>();
  const undo = (dryRun: boolean) =>
    run(async () => ({ ...(await call<Undone>('POST', `${address}/undo`, { dryRun })), dryRun }));
  useEffect(() => void undo(true), []);
  const { changes = [], undone = [], leftAlone = [], warnings = [], dryRun } = result ?? {};
  const isOffered = dryRun && undone.length > 0;
  return (
    <section class="action" aria-label="Undo">
      {result && (
        <p role="status">
          {isOffered ? 'Undoing it would change this:' : undone.length > 0 ? 'It is undone.' : 'Nothing can be undone.'}
        </p>
      )}
      {isOffered && <NoteDiffs changes={changes} />}
      <Warnings messages={[...warnings, ...leftAloneTexts(leftAlone)]} />
      <Failure error={error} showsOffline />
      <div class="toolbar">
        {isOffered && (
          <Button label="Yes, undo it" class="small danger" aria-busy={isBusy} onClick={() => undo(false)} />
        )}
        <Button label={isOffered ? 'Keep it' : 'OK'} class="small" onClick={onClose} />
      </div>
    </section>
  );
}

/** Takes back the runs that edited notes, the newest first. `isEarly`: some may not have run yet. */
export function UndoAll({ runs, isEarly }: { runs: number[]; isEarly: boolean }): JSX.Element {
  const { base } = useView();
  const [progress, setProgress] = useState<{ count: number; leftAlone: Undone['leftAlone'] }>();
  const { run, isBusy, error } = useAction();
  const undoAll = async (): Promise<void> => {
    let soFar = { count: progress?.count ?? 0, leftAlone: [] as Undone['leftAlone'] };
    setProgress(soFar);
    for (const id of runs.toReversed()) {
      const standings = await call<Record<number, RunStanding>>('GET', `/page${base}/standings?of=${id}`);
      if (standings[id]?.edits !== 'standing') continue;
      const { undone, leftAlone } = await call<Undone>('POST', `${base}/runs/${id}/undo`);
      soFar = { count: soFar.count + Math.sign(undone.length), leftAlone: [...soFar.leftAlone, ...leftAlone] };
      setProgress(soFar);
    }
  };
  return (
    <>
      <div class="toolbar">
        <Button label="Undo them all" disabled={isEarly} aria-busy={isBusy} onClick={() => run(undoAll)} />
        <span class="facts" role="status">
          {progress && `Undid ${plural(progress.count, 'run')}${isBusy ? '…' : '.'}`}
        </span>
      </div>
      <Failure error={error} showsOffline />
      <Warnings messages={leftAloneTexts(progress?.leftAlone ?? [])} />
    </>
  );
}

function leftAloneTexts(notes: Undone['leftAlone']): string[] {
  return notes.map(({ path, reason }) => `${path} ${reason}, so it is left alone.`);
}
