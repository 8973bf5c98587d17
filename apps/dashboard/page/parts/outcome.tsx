import type { ActionPreview, ActionResult, RecordedRun } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { Prose } from './messages.tsx';

type Outcome = RecordedRun['outcome'] | ActionResult['outcome'];

/** Each has a mark as well as a colour. */
const LOOKS: Record<Outcome, [tone: string, mark: string]> = {
  ok: ['good', '✓'],
  blocked: ['warn', '!'],
  failed: ['bad', '✕'],
  timeout: ['bad', '✕'],
  looped: ['bad', '↻'],
  queued: ['busy', '…'],
  running: ['busy', '▸'],
  interrupted: ['warn', '!'],
  cancelled: ['quiet', '–'],
  waiting: ['quiet', '…'],
  superseded: ['quiet', '–'],
  batched: ['quiet', '+'],
  unchanged: ['quiet', '–'],
  earlier: ['quiet', '✓'],
};

export function OutcomeBadge({ outcome, hook }: { outcome: Outcome; hook?: string }): JSX.Element {
  const [tone, mark] = LOOKS[outcome];
  return (
    <span class={`badge ${tone}`} title={hook && `${hook}: ${outcome}`}>
      <span aria-hidden="true">{mark}</span>
      <bdi>{hook ?? outcome}</bdi>
      {hook && <span class="unseen">{outcome}</span>}
    </span>
  );
}

/** How one action ended, or would. */
export function ActionLine({ step, action, outcome, summary }: ActionResult | ActionPreview): JSX.Element {
  return (
    <p class="step">
      <OutcomeBadge outcome={outcome} hook={`${step}. ${action}`} />
      <span class={outcome === 'failed' ? 'wrong' : 'faint'}>
        <Prose>{summary}</Prose>
      </span>
    </p>
  );
}
