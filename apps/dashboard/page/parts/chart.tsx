import type { RunCounts } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { duration, moment, plural } from '../format.ts';

const STEP = 10;
const BARS = { bottom: 62, height: 38 };
const LINE = { bottom: 18, height: 15 };

/** Bars of runs, with the failed ones at their foot, under a line of the mean duration. */
export function Chart(props: { buckets: RunCounts[]; from: number; bucketMs: number; label: string }): JSX.Element {
  const { buckets, from, bucketMs, label } = props;
  const mostRuns = Math.max(1, ...buckets.map(({ runs }) => runs));
  const slowest = Math.max(1, ...buckets.map(({ meanMs }) => meanMs ?? 0));
  // One failure among thousands of runs must still show.
  const heightOf = (count: number): number => (count === 0 ? 0 : Math.max(2.5, (count / mostRuns) * BARS.height));
  const points = buckets.flatMap(({ meanMs }, at) =>
    meanMs === null ? [] : `${(at + 0.5) * STEP},${LINE.bottom - (meanMs / slowest) * LINE.height}`,
  );
  return (
    <svg
      class="chart"
      viewBox={`0 0 ${buckets.length * STEP} 64`}
      preserveAspectRatio="none"
      role="img"
      aria-label={label}
    >
      <polyline class="time" points={points.join(' ')} />
      <path class="time points" d={points.map((point) => `M${point}h0`).join('')} />
      {buckets.map(({ runs, failures, meanMs, maxMs }, at) => {
        const start = new Date(from + at * bucketMs).toISOString();
        const bar = (height: number) => ({ x: at * STEP + 1, width: STEP - 2, y: BARS.bottom - height, height });
        const times = runs > 0 ? `, ${failures} failed, mean ${duration(meanMs)}, slowest ${duration(maxMs)}` : '';
        return (
          <g key={start}>
            <title>{`${moment(start)}: ${plural(runs, 'run')}${times}`}</title>
            <rect class="reach" x={at * STEP} width={STEP} y="0" height="64" />
            <rect class={runs > 0 ? 'runs' : 'none'} {...bar(heightOf(runs) || 1)} />
            <rect class="failures" {...bar(heightOf(failures))} />
          </g>
        );
      })}
    </svg>
  );
}
