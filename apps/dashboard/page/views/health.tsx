import type { Result } from '@flint/api';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { query } from '../api.ts';
import { moment, plural } from '../format.ts';
import { useResource } from '../live.ts';
import { Button } from '../parts/controls.tsx';
import { Empty, Failure, Notice } from '../parts/messages.tsx';
import { useView } from '../view.ts';

const MOST_SHOWN = 200;

export function Health(): JSX.Element {
  const { flint, base } = useView();
  const [round, setRound] = useState(0);
  // The doctor reads every note, so it is called again only on request, or when the runtime's own state changes.
  const when = `${round}-${flint.status}-${flint.problems.length}`;
  const { data, error, isLoading } = useResource<Result<'doctor'>>(`${base}/doctor${query({ when })}`, 0, false);
  const findings = data?.findings ?? [];
  return (
    <section class="list narrow" aria-label="Health" aria-busy={isLoading}>
      <div class="toolbar">
        <Button label="Check again" aria-busy={isLoading} onClick={() => setRound(round + 1)} />
        <span class="facts" role="status">
          {isLoading
            ? 'Reading every note…'
            : data && `Read ${plural(data.notes, 'note')} in ${plural(data.folders, 'folder')}`}
        </span>
      </div>
      <Failure error={error} />
      {findings.slice(0, MOST_SHOWN).map(({ level, message, fix }) => (
        <Notice key={message} level={level} message={message} fix={fix} />
      ))}
      {findings.length > MOST_SHOWN && (
        <Notice
          level="warning"
          message={`${findings.length - MOST_SHOWN} more. \`flint doctor --json\` lists them all.`}
        />
      )}
      {data && findings.length === 0 && (
        <Empty title="All is well">The runtime is watching, every hook can start, and every note can be read.</Empty>
      )}
      <p class="facts">
        {flint.path}
        {flint.startedAt && ` · started ${moment(flint.startedAt)} · pid ${flint.pid}`}
      </p>
    </section>
  );
}
