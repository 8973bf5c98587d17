import type { Field } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { Button, IconButton, Select } from '../parts/controls.tsx';
import { Entries, type Entry, type Keys, newId } from './draft.ts';
import { LINE, NUMBER, type Spelling, TEXT, TYPED, VALUES } from './spelling.ts';
import { EXAMPLES, labelOf } from './words.ts';

const SPELLINGS: Partial<Record<Field['shape'], Spelling>> = {
  texts: VALUES,
  number: NUMBER,
  any: TYPED,
  table: TYPED,
};
const FLAGS = { '': 'default', true: 'true', false: 'false' };
const MANY_LINES = ['command', 'run', 'append', 'prepend', 'body', 'json'];
const TABLES_OF_LISTS = ['add', 'remove'];

interface Props {
  value: unknown;
  onChange(value: unknown): void;
}

/** Shows `value` at first, and from then on what is typed. */
export function ValueInput(
  props: Props & { spelling: Spelling; id?: string; label?: string; example?: string; isTall?: boolean },
): JSX.Element {
  const { value, onChange, spelling, id, label, example, isTall } = props;
  const [text, setText] = useState(() => spelling.show(value));
  // A line of input would drop the line breaks.
  const [hasLines] = useState(text.includes('\n'));
  const shared = {
    id,
    'aria-label': label,
    value: text,
    placeholder: example && `e.g. ${example}`,
    autocomplete: 'off',
    spellcheck: false,
    onInput({ currentTarget }: { currentTarget: { value: string } }) {
      setText(currentTarget.value);
      onChange(spelling.read(currentTarget.value));
    },
  };
  return (
    <div class="value">
      {isTall || hasLines ? <textarea rows={2} {...shared} /> : <input {...shared} />}
      {spelling === VALUES && Array.isArray(value) && (
        <p class="values">
          {value.map((item) => (
            <span key={item} class="badge">
              <bdi>{VALUES.show(item)}</bdi>
            </span>
          ))}
        </p>
      )}
    </div>
  );
}

/** A field for each of these keys of a table. */
export function Fields(props: { fields: Field[]; keys: Keys; onChange(keys: Keys): void }): JSX.Element {
  const { fields, keys, onChange } = props;
  return (
    <div class="fields">
      {fields.map((field) => (
        <FieldInput
          key={field.key}
          field={field}
          value={keys[field.key]}
          onChange={(value) => onChange({ ...keys, [field.key]: value })}
        />
      ))}
    </div>
  );
}

/** `unseenLabel` is for a field whose purpose is said above it. */
export function FieldInput({
  field,
  unseenLabel,
  ...props
}: Props & { field: Field; unseenLabel?: string }): JSX.Element | null {
  const { key, shape, description } = field;
  const id = useId();
  if (shape === 'constant') return null;
  const isTable = shape === 'table' || shape === 'text-table';
  const isTall = MANY_LINES.includes(key);
  const spelling = TABLES_OF_LISTS.includes(key) ? VALUES : (SPELLINGS[shape] ?? (isTall ? TEXT : LINE));
  const control = isTable ? (
    <TableInput {...props} spelling={spelling} />
  ) : shape === 'flag' ? (
    <Select id={id} choices={FLAGS} value={TYPED.show(props.value)} onChange={(it) => props.onChange(TYPED.read(it))} />
  ) : (
    <ValueInput {...props} id={id} spelling={spelling} example={EXAMPLES[key]} isTall={isTall} />
  );
  return (
    <div class={isTable || isTall ? 'field wide' : 'field'}>
      <label for={id} class={unseenLabel && 'unseen'}>
        {unseenLabel ?? labelOf(key)}
      </label>
      {control}
      {description && <p class="hint">{description}</p>}
    </div>
  );
}

function TableInput({ value, onChange, spelling }: Props & { spelling: Spelling }): JSX.Element {
  const [written] = useState(() =>
    Object.entries(value ?? { '': undefined }).map(([name, item]): Entry => ({ id: newId(), name, value: item })),
  );
  const rows = value instanceof Entries ? value.rows : written;
  const set = (next: Entry[]): void => onChange(new Entries(next));
  return (
    <div class="rows">
      {rows.map((row, at) => (
        <div key={row.id} class="entry">
          <input
            aria-label="Key"
            placeholder="name"
            autocomplete="off"
            value={row.name}
            onInput={(event) => set(rows.with(at, { ...row, name: event.currentTarget.value }))}
          />
          <ValueInput
            label="Value"
            spelling={spelling}
            value={row.value}
            onChange={(item) => set(rows.with(at, { ...row, value: item }))}
          />
          <IconButton label="Remove this line" onClick={() => set(rows.toSpliced(at, 1))} />
        </div>
      ))}
      <Button label="Add a line" class="small" onClick={() => set([...rows, { id: newId(), name: '' }])} />
    </div>
  );
}

/** A list to choose from, which then shows its prompt again. */
export function Menu(props: {
  prompt: string;
  choices: [value: string, label: string][];
  onChoose(value: string): void;
}): JSX.Element {
  const choose = (select: HTMLSelectElement): void => {
    const { value } = select;
    select.value = '';
    if (value) props.onChoose(value);
  };
  return (
    <select class="menu" aria-label={props.prompt} onChange={(event) => choose(event.currentTarget)}>
      <option value="">{props.prompt}…</option>
      {props.choices.map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}
