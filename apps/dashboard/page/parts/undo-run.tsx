import type { Result } from '@flint/api';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call } from '../api.ts';
import { useAction } from '../live.ts';
import { Failure, Notice } from './messages.tsx';
import { NoteDiffs } from './note-diffs.tsx';

/** Shows what taking a run back would change, and does it on a second word. */
export function UndoRun({ address, onClose }: { address: string; onClose(): void }): JSX.Element {
  const [result, setResult] = useState<Result<'undo'> & { warnings: string[]; dryRun: boolean }>();
  const { run, isBusy, error } = useAction();
  const undo = (dryRun: boolean) =>
    run(async () =>
      setResult({
        ...(await call<Result<'undo'> & { warnings: string[] }>('POST', `${address}/undo`, { dryRun })),
        dryRun,
      }),
    );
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
      {warnings.map((message) => (
        <Notice key={message} level="warning" message={message} />
      ))}
      <LeftAlone notes={leftAlone} />
      <Failure error={error} showsOffline />
      <div class="toolbar">
        {isOffered && (
          <button type="button" class="small danger" aria-busy={isBusy} onClick={() => undo(false)}>
            Yes, undo it
          </button>
        )}
        <button type="button" class="small" onClick={onClose}>
          {isOffered ? 'Keep it' : 'OK'}
        </button>
      </div>
    </section>
  );
}

export function LeftAlone({ notes }: { notes: Result<'undo'>['leftAlone'] }): JSX.Element {
  const messages = new Set(notes.map(({ path, reason }) => `${path} ${reason}, so it is left alone.`));
  return (
    <>
      {[...messages].map((message) => (
        <Notice key={message} level="warning" message={message} />
      ))}
    </>
  );
}
