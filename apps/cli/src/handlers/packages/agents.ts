import { markSetup, type Scope, setupState } from '@flint/shards/agents/setup';
import { copyOf, type Prompt, readingOf, SECTIONS, setupFile } from '@flint/shards/agents/start';
import type { PackageOptions } from '../../commands/packages.ts';
import { print, printJson, warn } from '../../output.ts';
import { inSession } from './session.ts';

const SCOPES: Record<Scope, string> = { flint: 'this Flint', local: 'this machine' };

export function start(name: string, mode: { dev: boolean; headless: boolean }, options: PackageOptions): Promise<void> {
  return inSession(options, async (session) => {
    const reading = await readingOf(session, await session.find(name), mode);
    if (options.json) return printJson(reading);
    const { setup, init, description } = reading;
    print(`# ${reading.name} ${reading.version}`);
    if (description) print(description.replace(/\s+/g, ' '));
    print(`Paths start at ${session.root}`);
    if (setup) {
      print();
      print(`SETUP REQUIRED for ${setup.scopes.map((scope) => SCOPES[scope]).join(' and ')}: follow ${setup.file}`);
      print(`Then run: flint shard setup ${reading.key} --complete`);
    }
    printSection('Read now', [...(init ? [init] : []), ...reading.requiredReading]);
    for (const section of SECTIONS)
      printSection(
        section.replace(/^./, (first) => first.toUpperCase()),
        reading[section],
      );
    if (!init) warn(`${reading.name} has no init file.`);
    for (const target of reading.missing) warn(`The required reading ${target} leads nowhere.`);
  });
}

function printSection(title: string, prompts: Prompt[]): void {
  if (prompts.length === 0) return;
  print();
  print(`## ${title}`);
  for (const { path, description } of prompts) print(`- ${path}`, description ? `: ${description}` : '');
}

interface SetupOptions extends PackageOptions {
  complete?: boolean;
  reset?: boolean;
  scope?: Scope | 'both';
}

export function setup(name: string, options: SetupOptions): Promise<void> {
  const { complete = false, reset = false, json } = options;
  const only = options.scope === 'both' ? undefined : options.scope;
  return inSession(options, async (session) => {
    const { manifest, files } = copyOf(session, await session.find(name));
    if (complete || reset) await markSetup(session.root, manifest, complete, only);
    const state = await setupState(session.root, manifest);
    const file = manifest.setup ? setupFile(files, manifest) : null;
    if (json) return printJson({ file, ...state });
    if (!file) return print(`${manifest.name} needs no setup.`);
    print(`Setup of ${manifest.name}, by ${file}`);
    for (const scope of ['flint', 'local'] as const) print(`  ${scope}: ${state[scope].replace('-', ' ')}`);
  });
}
