import { type HookDetails, type HookInfo, type Vocabulary, workText } from '@flint/api/hooks';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, hookPath } from '../api.ts';
import { triggerOf } from '../form/hook-fields.tsx';
import { triggerText } from '../format.ts';
import { useAction, useResource } from '../live.ts';
import { Button } from '../parts/controls.tsx';
import { Failure, Notice } from '../parts/messages.tsx';
import { Panel } from '../parts/panel.tsx';
import { hrefOf } from '../route.ts';
import { HOOKS_EVERY_MS, useView } from '../view.ts';
import { Apply } from './apply.tsx';
import { HookForm } from './hook-form.tsx';

export function Settings(): JSX.Element {
  const { base, route } = useView();
  const { data, error } = useResource<{ hooks: HookInfo[] }>(`${base}/hooks`, HOOKS_EVERY_MS);
  const vocabulary = useResource<Vocabulary>('/page/vocabulary', 0, false).data;
  const names = data?.hooks.map(({ name }) => name) ?? [];
  return (
    <>
      <div class="list settings">
        <section aria-label="Configured hooks">
          <h2>Hooks</h2>
          <p class="facts">They live in flint-hooks.toml. A change here keeps its comments, and needs no restart.</p>
          <Failure error={error} />
          {data?.hooks.length === 0 && <p class="card facts">None yet. The first one that you add appears here.</p>}
          <ul>
            {data?.hooks.map((hook) => (
              <HookRow key={hook.name} hook={hook} vocabulary={vocabulary} />
            ))}
          </ul>
        </section>
        {vocabulary && route.item === undefined && <HookForm vocabulary={vocabulary} names={names} />}
      </div>
      {vocabulary && route.item !== undefined && (
        <OpenHook key={`${route.item}/${route.part}`} name={route.item} vocabulary={vocabulary} />
      )}
    </>
  );
}

/** The hook is read once, so that what is saved or applied can be checked against what was shown. */
function OpenHook({ name, vocabulary }: { name: string; vocabulary: Vocabulary }): JSX.Element {
  const { base, route } = useView();
  const { data: hook, error } = useResource<HookDetails>(hookPath(base, name), 0, false);
  const isApplying = route.part === 'apply';
  const label = isApplying ? 'Apply to existing notes' : 'Edit';
  return (
    <Panel label={label} title={name} about={label}>
      <Failure error={error} />
      {hook && (isApplying ? <Apply hook={hook} /> : <HookForm vocabulary={vocabulary} hook={hook} names={[]} />)}
    </Panel>
  );
}

function HookRow({ hook, vocabulary }: { hook: HookInfo; vocabulary?: Vocabulary }): JSX.Element {
  const { base, route } = useView();
  const { name, description, enabled, source, problem } = hook;
  const [isAsking, setAsking] = useState(false);
  const { run, error } = useAction();
  const address = hookPath(base, name);
  return (
    <li class={enabled ? 'card' : 'card off'} aria-label={name} aria-current={name === route.item}>
      <div class="line">
        <button
          type="button"
          class="switch"
          role="switch"
          aria-checked={enabled}
          aria-label={`Enable ${name}`}
          disabled={source === 'file'}
          onClick={() => run(() => call('PATCH', address, { enabled: !enabled }))}
        />
        <div class="grow">
          <b>{name}</b> <span class="facts">{triggerText(hook)}</span>
        </div>
        {source === 'file' && <span class="facts">a hook by its file name</span>}
      </div>
      {description && <p class="facts">{description}</p>}
      <pre>{workText(hook)}</pre>
      {problem && <Notice level="error" {...problem} />}
      <Failure error={error} showsOffline />
      {source === 'config' && (
        <div class="toolbar">
          <a class="button small" href={hrefOf({ ...route, item: name, part: undefined })}>
            Edit
          </a>
          {vocabulary && triggerOf(vocabulary, hook.on).canApply && (
            <a class="button small" href={hrefOf({ ...route, item: name, part: 'apply' })}>
              Preview and apply
            </a>
          )}
          <Button
            label={isAsking ? 'Keep' : 'Remove'}
            class="small"
            aria-expanded={isAsking}
            onClick={() => setAsking(!isAsking)}
          />
          {isAsking && (
            <Button label="Yes, remove it" class="small danger" onClick={() => run(() => call('DELETE', address))} />
          )}
        </div>
      )}
    </li>
  );
}
