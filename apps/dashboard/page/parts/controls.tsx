import type { ButtonHTMLAttributes, JSX } from 'preact';

export function Button({ label, ...attributes }: ButtonHTMLAttributes & { label: string }): JSX.Element {
  return (
    <button type="button" {...attributes}>
      {label}
    </button>
  );
}

/** `label` says what the `mark` means. */
export function IconButton({
  label,
  mark = '✕',
  onClick,
}: {
  label: string;
  mark?: string;
  onClick(): void;
}): JSX.Element {
  return <Button class="icon" aria-label={label} title={label} label={mark} onClick={onClick} />;
}

interface SelectProps {
  /** The text of each value. */
  choices: Record<string, string>;
  value: string;
  onChange(value: string): void;
  /** The `id` that a visible label names, or else a `label` for screen readers. */
  id?: string;
  label?: string;
}

export function Select({ choices, value, onChange, id, label }: SelectProps): JSX.Element {
  return (
    <select id={id} aria-label={label} value={value} onInput={(event) => onChange(event.currentTarget.value)}>
      {Object.entries(choices).map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      ))}
    </select>
  );
}
