import type { Field, Vocabulary } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { IconButton } from '../parts/controls.tsx';
import { Prose } from '../parts/messages.tsx';
import { type ActionDraft, type Keys, newId } from './draft.ts';
import { FieldInput, Fields, Menu } from './inputs.tsx';

const TEMPLATE_HINT =
  'Text may hold `{{ today }}`, `{{ now }}`, `{{ note.title }}`, `{{ note.link }}`, `{{ to }}` or `{{ frontmatter.due }}`.';

export function Actions(props: {
  kinds: Vocabulary['actions'];
  actions: ActionDraft[];
  onChange(actions: ActionDraft[]): void;
}): JSX.Element {
  const { kinds, actions, onChange } = props;
  const add = (kind: string): void => {
    const isConstant = kinds[kind]?.fields.some(({ key, shape }) => key === kind && shape === 'constant');
    onChange([...actions, { id: newId(), kind, keys: { [kind]: isConstant || undefined } }]);
  };
  const raise = (action: ActionDraft, at: number) => onChange(actions.toSpliced(at, 1).toSpliced(at - 1, 0, action));
  return (
    <>
      {actions.map((action, at) => (
        <section key={action.id} class="action" aria-label={`Action ${at + 1}`}>
          <div class="line">
            <b class="grow">
              {at + 1}. {kinds[action.kind]?.label}
            </b>
            {at > 0 && <IconButton label="Do this earlier" mark="↑" onClick={() => raise(action, at)} />}
            <IconButton label="Remove this action" onClick={() => onChange(actions.toSpliced(at, 1))} />
          </div>
          <ActionFields
            {...kinds[action.kind]}
            action={action}
            onChange={(keys) => onChange(actions.with(at, { ...action, keys }))}
          />
        </section>
      ))}
      <Menu
        prompt="Add an action"
        choices={Object.entries(kinds).map(([kind, { label }]) => [kind, label])}
        onChoose={add}
      />
      <p class="hint">
        <Prose>{TEMPLATE_HINT}</Prose>
      </p>
    </>
  );
}

function ActionFields(props: {
  label?: string;
  fields?: Field[];
  action: ActionDraft;
  onChange(keys: Keys): void;
}): JSX.Element {
  const { label, fields = [], onChange } = props;
  const { kind, keys } = props.action;
  const main = fields.find(({ key }) => key === kind);
  const others = fields.filter((field) => field !== main);
  const [startsOpen] = useState(others.some(({ key }) => key in keys));
  return (
    <>
      {main && (
        <FieldInput
          field={main}
          unseenLabel={label}
          value={keys[kind]}
          onChange={(value) => onChange({ ...keys, [kind]: value })}
        />
      )}
      {others.length > 0 && (
        <details open={startsOpen}>
          <summary>More: {others.map(({ key }) => key).join(', ')}</summary>
          <Fields fields={others} keys={keys} onChange={onChange} />
        </details>
      )}
    </>
  );
}
