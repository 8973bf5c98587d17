import type { JSX } from 'preact';

interface Props {
  /** The `before` of each page that led here; none for the latest. */
  trail: number[];
  /** The `before` of the next older page, if there is one. */
  older?: number;
  onChange(trail: number[]): void;
}

export function Pager({ trail, older, onChange }: Props): JSX.Element | null {
  if (trail.length === 0 && older === undefined) return null;
  const to = (next: number[]) => (event: Event) => {
    (event.currentTarget as Element).closest('.list, .panel')?.scrollTo(0, 0);
    onChange(next);
  };
  return (
    <nav class="pager" aria-label="Pages">
      <button type="button" disabled={trail.length === 0} onClick={to([])}>
        Latest
      </button>
      <button type="button" disabled={trail.length === 0} onClick={to(trail.slice(0, -1))}>
        Newer
      </button>
      <button type="button" disabled={older === undefined} onClick={to([...trail, older ?? 0])}>
        Older
      </button>
    </nav>
  );
}
