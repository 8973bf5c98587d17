import type { Field, Vocabulary } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Prose } from '../parts/messages.tsx';
import { type ActionDraft, type Keys, newId } from './draft.ts';
import { FieldInput, Fields, Menu, RemoveButton } from './inputs.tsx';
import { actionLabel } from './words.ts';

export function Actions(props: {
  kinds: Vocabulary['actions'];
  actions: ActionDraft[];
  onChange(actions: ActionDraft[]): void;
}): JSX.Element {
  const { kinds, actions, onChange } = props;
  const add = (kind: string): void => {
    const isConstant = kinds[kind]?.some(({ key, shape }) => key === kind && shape === 'constant');
    onChange([...actions, { id: newId(), kind, keys: { [kind]: isConstant || undefined } }]);
  };
  return (
    <>
      {actions.map((action, at) => (
        <section key={action.id} class="action" aria-label={`Action ${at + 1}`}>
          <div class="line">
            <b class="grow">
              {at + 1}. {actionLabel(action.kind)}
            </b>
            {at > 0 && (
              <button
                type="button"
                class="icon"
                aria-label="Do this earlier"
                title="Do this earlier"
                onClick={() => onChange(actions.toSpliced(at, 1).toSpliced(at - 1, 0, action))}
              >
                ↑
              </button>
            )}
            <RemoveButton label="Remove this action" onClick={() => onChange(actions.toSpliced(at, 1))} />
          </div>
          <ActionFields
            fields={kinds[action.kind] ?? []}
            action={action}
            onChange={(keys) => onChange(actions.with(at, { ...action, keys }))}
          />
        </section>
      ))}
      <Menu
        prompt="Add an action"
        choices={Object.keys(kinds).map((kind) => [kind, actionLabel(kind)])}
        onChoose={add}
      />
      <p class="hint">
        <Prose>
          {
            'Text may hold `{{ today }}`, `{{ now }}`, `{{ note.title }}`, `{{ note.link }}`, `{{ to }}` or `{{ frontmatter.due }}`.'
          }
        </Prose>
      </p>
    </>
  );
}

function ActionFields(props: { fields: Field[]; action: ActionDraft; onChange(keys: Keys): void }): JSX.Element {
  const { fields, onChange } = props;
  const { kind, keys } = props.action;
  const main = fields.find(({ key }) => key === kind);
  const others = fields.filter((field) => field !== main);
  const [startsOpen] = useState(others.some(({ key }) => key in keys));
  return (
    <>
      {main && (
        <FieldInput
          field={main}
          unseenLabel={actionLabel(kind)}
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
