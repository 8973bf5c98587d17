import type { JSX } from 'preact';
import { Button } from './controls.tsx';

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
      <Button label="Latest" disabled={trail.length === 0} onClick={to([])} />
      <Button label="Newer" disabled={trail.length === 0} onClick={to(trail.slice(0, -1))} />
      <Button label="Older" disabled={older === undefined} onClick={to([...trail, older ?? 0])} />
    </nav>
  );
}
