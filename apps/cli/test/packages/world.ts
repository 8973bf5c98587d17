import { Hub } from '../../../../test/support/hub.ts';
import { Sandbox } from '../../../../test/support/sandbox.ts';

/** A synced Flint, and a place to publish packages for it. A manifest is given as data, since JSON is YAML. */
export async function world() {
  const box = new Sandbox();
  const hub = new Hub(box);
  await box.flint('init', 'Home');
  const publisher =
    (file: string) =>
    (name: string, manifest = {}, files = {}) =>
      hub.publish(`me/${name.toLowerCase()}`, {
        [file]: JSON.stringify({ name, version: '1.0.0', ...manifest }),
        ...files,
      });
  return { box, hub, flint: box.folder('(Flint) Home'), shard: publisher('shard.yaml'), mod: publisher('mod.yaml') };
}

export const once = (name: string, dest = `Mesh/${name}`) => ({ source: name, dest });
export const force = (name: string, dest = `Mesh/${name}`) => ({ source: name, dest, force: true });

export async function versions(flint, noun = 'shard') {
  return Object.fromEntries((await flint.json(noun, 'list')).map(({ key, version }) => [key, version]));
}
