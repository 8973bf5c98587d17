import type { Field, Trigger, Vocabulary } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { Button, Select } from '../parts/controls.tsx';
import { Actions } from './actions.tsx';
import { Conditions, withUsualConditions } from './conditions.tsx';
import type { Draft } from './draft.ts';
import { FieldInput, Fields } from './inputs.tsx';

const COMMAND: Field = {
  key: 'command',
  shape: 'text',
  description:
    "A shell command, or a script such as ./hooks/notify.ts. It runs in the Flint's folder, with the event on stdin.",
};
const WORK = { command: 'Run a command', actions: 'Do actions' } as const;
const USUAL_OPTIONS = ['name', 'description', 'timeout', 'debounce', 'retries'];

export function triggerOf({ events, pattern, operation }: Vocabulary, on: string): Trigger {
  return events[on] ?? (on.includes(':') ? operation : pattern);
}

/** Each field reads its value once, so another hook needs another `key`. */
export function HookFields(props: { vocabulary: Vocabulary; draft: Draft; onChange(draft: Draft): void }): JSX.Element {
  const { vocabulary, draft } = props;
  const change = (changed: Partial<Draft>): void => props.onChange({ ...draft, ...changed });
  const id = useId();
  const trigger = triggerOf(vocabulary, draft.on);
  const { timing, usual, rare } = optionGroups(vocabulary, trigger, draft);
  const options = (fields: Field[]): JSX.Element => (
    <Fields fields={fields} keys={draft.options} onChange={(keys) => change({ options: keys })} />
  );
  const choose = (on: string): void =>
    change({ on, conditions: withUsualConditions(draft.conditions, on, triggerOf(vocabulary, on)) });
  const describe = (on: string): string => [on, vocabulary.events[on]?.description].filter(Boolean).join(': ');
  const events = Object.fromEntries([...Object.keys(vocabulary.events), draft.on].map((on) => [on, describe(on)]));
  const alsoSet = rare.filter(({ key }) => draft.options[key] !== undefined).map(({ key }) => key);
  return (
    <>
      <div class="field">
        <label for={id}>When</label>
        <Select id={id} choices={events} value={draft.on} onChange={choose} />
      </div>
      {options(timing)}
      <Conditions
        vocabulary={vocabulary}
        trigger={trigger}
        conditions={draft.conditions}
        onChange={(conditions) => change({ conditions })}
      />
      <fieldset class="rows">
        <legend>Then</legend>
        {trigger !== vocabulary.operation && (
          <div class="choice">
            {(['command', 'actions'] as const).map((work) => (
              <Button
                label={WORK[work]}
                key={work}
                aria-pressed={draft.work === work}
                onClick={() => change({ work })}
              />
            ))}
          </div>
        )}
        {draft.work === 'command' ? (
          <FieldInput
            field={COMMAND}
            unseenLabel="Command"
            value={draft.command}
            onChange={(command) => change({ command })}
          />
        ) : (
          <Actions kinds={vocabulary.actions} actions={draft.actions} onChange={(actions) => change({ actions })} />
        )}
      </fieldset>
      {options(usual)}
      <details>
        <summary>More options{alsoSet.length > 0 && ` (set: ${alsoSet.join(', ')})`}</summary>
        {options(rare)}
      </details>
    </>
  );
}

/** An option that is set stays in sight on an event that cannot take it, so that it can be cleared. */
function optionGroups({ events, pattern, operation }: Vocabulary, trigger: Trigger, { options }: Draft) {
  const fits = (key: string, { options }: Trigger): boolean => options.some((field) => field.key === key);
  const all = [...pattern.options, ...operation.options.filter(({ key }) => !fits(key, pattern))];
  const shown = all.filter(({ key }) => fits(key, trigger) || key in options);
  const isTiming = ({ key }: Field): boolean =>
    fits(key, pattern) &&
    !Object.values(events).every((each) => fits(key, each)) &&
    (trigger !== pattern || key in options);
  return {
    timing: shown.filter(isTiming),
    usual: USUAL_OPTIONS.flatMap((key) => shown.filter((field) => field.key === key)),
    rare: shown.filter((field) => !isTiming(field) && !USUAL_OPTIONS.includes(field.key)),
  };
}
