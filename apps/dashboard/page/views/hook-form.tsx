import type { HookDetails, HookInfo, Recipe, Vocabulary } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, hookPath } from '../api.ts';
import { withUsualConditions } from '../form/conditions.tsx';
import { type Draft, draftOf, type Keys, keysOf, newId } from '../form/draft.ts';
import { HookFields, triggerOf } from '../form/hook-fields.tsx';
import { Menu } from '../form/inputs.tsx';
import { useAction, useResource } from '../live.ts';
import { Button } from '../parts/controls.tsx';
import { Failure, Notice } from '../parts/messages.tsx';
import { hrefOf } from '../route.ts';
import { useView } from '../view.ts';
import { Preview } from './preview.tsx';

const FIRST_EVENT = 'StatusChanged';

interface Props {
  vocabulary: Vocabulary;
  /** The hook to edit, as it was when the form opened. Without one, the form adds hooks. */
  hook?: HookDetails;
  /** The names that are taken. */
  names: string[];
}

export function HookForm({ vocabulary, hook, names }: Props): JSX.Element {
  const { base, route } = useView();
  const start = (on: string, keys: Keys): { id: number; draft: Draft } => {
    const draft = draftOf(on, keys, Object.keys(vocabulary.actions));
    const isBlank = Object.keys(keys).length === 0;
    const conditions = isBlank ? withUsualConditions([], on, triggerOf(vocabulary, on)) : draft.conditions;
    return { id: newId(), draft: { ...draft, conditions } };
  };
  const [{ id, draft }, setForm] = useState(() => start(hook?.on ?? FIRST_EVENT, hook?.keys ?? {}));
  const [original, setOriginal] = useState(hook);
  const [saved, setSaved] = useState<HookDetails>();
  const [previewed, setPreviewed] = useState<{ id: number; hook: Keys }>();
  const { run, isBusy, error } = useAction();
  const show = (form: { id: number; draft: Draft }): void => {
    setForm(form);
    setSaved(undefined);
    setPreviewed(undefined);
  };
  const load = (details: HookDetails): void => {
    setOriginal(details);
    show(start(details.on, details.keys));
  };

  const written = (): Keys => ({ ...keysOf(draft), on: draft.on });
  const add = async (): Promise<void> => {
    const { name } = await call<HookInfo>('POST', `${base}/hooks`, written());
    show(start(draft.on, {}));
    setSaved(await call('GET', hookPath(base, name)));
  };
  const save = async ({ name, revision }: HookDetails): Promise<void> => {
    const details = await call<HookDetails>('PUT', hookPath(base, name), { ...written(), revision });
    load(details);
    setSaved(details);
    if (details.name !== name) location.replace(hrefOf({ ...route, item: details.name }));
  };
  const preview = async (): Promise<void> => setPreviewed({ id: newId(), hook: written() });
  const startFrom = ({ name, description, on, keys }: Recipe): void =>
    show(start(on, { name: freeName(name, names), description, ...keys }));
  const { canApply } = triggerOf(vocabulary, draft.on);
  const stored = saved ?? original;

  return (
    <form
      class={original ? 'hook-form' : 'hook-form card'}
      aria-label={original ? 'Edit the hook' : 'Add a hook'}
      onSubmit={(event) => {
        event.preventDefault();
        void run(() => (original ? save(original) : add()));
      }}
    >
      {!original && <h2>Add a hook</h2>}
      {!original && <Recipes onChoose={startFrom} />}
      <HookFields key={id} vocabulary={vocabulary} draft={draft} onChange={(changed) => show({ id, draft: changed })} />
      <Failure error={error} showsOffline />
      <div class="toolbar">
        <Button label={original ? 'Save' : 'Add hook'} type="submit" class="primary" aria-busy={isBusy} />
        {canApply && <Button label="Preview" onClick={() => run(preview)} />}
        {original && error?.status === 409 && (
          <Button
            label="Load it again"
            onClick={() => run(async () => load(await call('GET', hookPath(base, original.name))))}
          />
        )}
        <span class="facts" role="status">
          {saved && `${original ? 'Saved' : 'Added'} ${saved.name}. `}
          {saved && canApply && (
            <a href={hrefOf({ ...route, item: saved.name, part: 'apply' })}>Apply it to existing notes</a>
          )}
        </span>
      </div>
      {stored?.problem && <Notice level="error" {...stored.problem} />}
      {stored?.warnings.map(({ message, fix }) => (
        <Notice key={message} level="warning" message={message} fix={fix} />
      ))}
      {previewed && <Preview key={previewed.id} hook={previewed.hook} />}
    </form>
  );
}

function Recipes({ onChoose }: { onChoose(recipe: Recipe): void }): JSX.Element {
  const { base } = useView();
  const recipes = useResource<{ recipes: Recipe[] }>(`${base}/recipes`, 0, false).data?.recipes ?? [];
  return (
    <Menu
      prompt="Start from a recipe"
      choices={recipes.map(({ name, description }) => [name, description])}
      onChoose={(name) => recipes.filter((recipe) => recipe.name === name).forEach(onChoose)}
    />
  );
}

function freeName(name: string, taken: string[]): string {
  let free = name;
  for (let count = 2; taken.includes(free); count++) free = `${name}-${count}`;
  return free;
}
