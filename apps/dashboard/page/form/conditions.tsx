import type { Trigger, Vocabulary } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { IconButton, Select } from '../parts/controls.tsx';
import { type Condition, isFilled, newId, takesValue } from './draft.ts';
import { Menu, ValueInput } from './inputs.tsx';
import { NUMBER, type Spelling, VALUES } from './spelling.ts';
import { EXAMPLES, labelOf, TESTS } from './words.ts';

/** The conditions that a new hook shows unasked. */
const USUAL = ['field', 'from', 'to', 'status', 'tag', 'path'];

/** Those that are filled in, and an empty one for each usual key of the event. */
export function withUsualConditions(conditions: Condition[], on: string, { matcher }: Trigger): Condition[] {
  const kept = conditions.filter((each) => isFilled(each) || each.property !== '');
  const isSaidByEvent = (key: string): boolean => on === 'StatusChanged' && (key === 'field' || key === 'status');
  const usual = USUAL.filter((key) => matcher.includes(key) && !isSaidByEvent(key));
  return [...kept, ...usual.filter((key) => !kept.some((each) => each.key === key)).map(emptyCondition)];
}

export function Conditions(props: {
  vocabulary: Vocabulary;
  trigger: Trigger;
  conditions: Condition[];
  onChange(conditions: Condition[]): void;
}): JSX.Element {
  const { vocabulary, trigger, conditions, onChange } = props;
  return (
    <fieldset class="rows">
      <legend>Only if</legend>
      {conditions.map((condition, at) => (
        <Row
          key={condition.id}
          about={vocabulary.matcher[condition.key]}
          condition={condition}
          onChange={(changed) => onChange(conditions.with(at, { ...condition, ...changed }))}
          onRemove={() => onChange(conditions.toSpliced(at, 1))}
        />
      ))}
      <Menu
        prompt="Add a condition"
        choices={trigger.matcher.map((key) => [key, labelOf(key)])}
        onChoose={(key) => onChange([...conditions, emptyCondition(key)])}
      />
      {conditions.length > 0 && (
        <p class="hint">An empty field takes anything. A comma means "or"; put a value that holds one in "quotes".</p>
      )}
    </fieldset>
  );
}

function Row(props: {
  about?: Vocabulary['matcher'][string];
  condition: Condition;
  onChange(changed: Partial<Condition>): void;
  onRemove(): void;
}): JSX.Element {
  const { about, condition, onChange, onRemove } = props;
  const { key, property, test, value } = condition;
  const label = key === 'where' ? property || 'Property' : labelOf(key);
  const known = (about?.tests ?? []).flatMap((each) => (each === 'exists' ? ['present', 'absent'] : each));
  const tests = Object.fromEntries(['is', ...known, test].map((each) => [each, TESTS[each] ?? each]));
  const spelling = spellingOf(test);
  const choose = (next: string): void =>
    onChange({
      test: next,
      value: spellingOf(next) === spelling ? value : spellingOf(next).read(spelling.show(value)),
    });
  return (
    <div class="condition" title={about?.description}>
      {key === 'where' ? (
        <input
          aria-label="Which property"
          placeholder="property"
          autocomplete="off"
          value={property}
          onInput={(event) => onChange({ property: event.currentTarget.value })}
        />
      ) : (
        <b>{label}</b>
      )}
      <Select label={`How ${label} is tested`} choices={tests} value={test} onChange={choose} />
      {takesValue(test) && (
        <ValueInput
          label={label}
          spelling={spelling}
          example={EXAMPLES[test] ?? EXAMPLES[key]}
          value={value}
          onChange={(typed) => onChange({ value: typed })}
        />
      )}
      <IconButton label={`Remove the condition on ${label}`} onClick={onRemove} />
    </div>
  );
}

function spellingOf(test: string): Spelling {
  return /^[lg]te?$/.test(test) ? NUMBER : VALUES;
}

function emptyCondition(key: string): Condition {
  return { id: newId(), key, property: '', test: 'is' };
}
