// The commands that show shards and mods, and the one that runs their scripts.
import type { Result } from '@flint/api';
import { FlintError } from '@flint/api';
import { didYouMean } from '@flint/api/text';
import type { ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson, printTable, warn } from '../output.ts';
import { MARKS, perform } from '../reporter.ts';

type Options = ListingOptions & { kind: 'shard' | 'mod' };

const SCOPES = { flint: 'this Flint', local: 'this machine' };

/** `flint shard <name> …`, where the first word is none of the `commands`. */
export async function run(
  name: string,
  script: string | undefined,
  args: string[],
  options: Options,
  commands: string[],
) {
  const { kind } = options;
  const own = await perform('packages.scripts', { kind, name }, options).catch(async (error: FlintError) => {
    if (error.code !== 'not_found') throw error;
    const keys = (await perform('packages.list', { kind }, options)).map(({ key }) => key);
    const help = `\`flint ${kind} --help\` lists the commands, and \`flint ${kind} list\` what is installed.`;
    const fix = didYouMean(name, [...commands, ...keys]) || help;
    throw new FlintError(`"${name}" is neither a command nor an installed ${kind}.`, fix);
  });
  const asksForInfo = script === 'info' && !own.some((each) => each.name === script);
  if (script === undefined || asksForInfo) return info(name, { ...options, json: args.includes('--json') });
  process.exitCode = (await perform('packages.run', { kind, name, script, args }, options)).exitCode;
}

export async function list({ kind, sources, json, path }: Options & { sources?: boolean }): Promise<void> {
  const all = await perform('packages.list', { kind, declared: sources }, { path });
  if (json) return printJson(all);
  if (all.length === 0) return print(`No ${kind}s. Add one with \`flint ${kind} install <source>\`.`);
  const rows = all.map(({ key, name, version, source, dev, status }) => {
    const remarks = [dev && '(dev)', status !== 'installed' && `(${status.replace('-', ' ')})`]
      .filter(Boolean)
      .join(' ');
    return [...(sources ? [key, source ?? ''] : [name, version ?? '-']), ...(remarks ? [remarks] : [])];
  });
  printTable(sources ? ['KEY', 'SOURCE'] : ['NAME', 'VERSION'], rows);
}

export async function info(name: string, { kind, json, path }: Options): Promise<void> {
  const details = await perform('packages.info', { kind, name }, { path });
  if (json) return printJson(details);
  for (const [key, value] of Object.entries(details)) {
    const lines = [value].flat().filter(Boolean).map(String);
    for (const [index, line] of lines.entries()) print(paint('dim', (index === 0 ? key : '').padEnd(14)), line);
  }
}

export async function scripts(name: string, { kind, json, path }: Options): Promise<void> {
  const all = await perform('packages.scripts', { kind, name }, { path });
  if (json) return printJson(all);
  if (all.length === 0) return print(`${name} has no scripts.`);
  const rows = all.map((script) => [script.name, script.file]);
  printTable(['SCRIPT', 'FILE'], rows);
}

export async function check(name: string | undefined, { kind, json, path }: Options): Promise<void> {
  const checked = await perform('packages.check', { kind, name }, { path });
  if (json) printJson(checked);
  else if (checked.length === 0) print(`There are no ${kind}s to check.`);
  for (const each of json ? [] : checked) {
    print(MARKS[each.problems.length === 0 ? 'done' : 'warning'], ` ${each.name}`);
    printProblems(each);
  }
  const broken = checked.filter(({ problems }) => problems.some(({ severity }) => severity === 'error'));
  if (broken.length === 0) return;
  throw new FlintError(`Not whole: ${broken.map((each) => each.name).join(', ')}.`, `Run \`flint ${kind} heal\`.`);
}

export async function status(name: string | undefined, { kind, json, path }: Options): Promise<void> {
  const result = await perform('packages.status', { kind, name }, { path });
  if (json) return printJson(result);
  const all = [result].flat();
  if (all.length === 0) print(`There are no ${kind}s.`);
  for (const each of all) {
    const remarks = [
      each.status.replace('-', ' '),
      each.dev && 'dev',
      each.pin && `pinned at ${each.pin}`,
      each.setup && (Object.values(each.setup).includes('required') ? 'setup required' : 'setup complete'),
    ];
    print(
      paint('bold', [each.name, each.version].filter(Boolean).join(' ')),
      `: ${remarks.filter(Boolean).join(', ')}`,
    );
    if (each.source) print('    ', paint('dim', 'source: '), each.source);
    printProblems(each);
  }
}

function printProblems({ problems }: Result<'packages.check'>[number]): void {
  for (const { severity, message } of problems) print('    ', paint('dim', `${severity}: `), message);
}

export async function versions(name: string, { kind, json, path }: Options): Promise<void> {
  const all = await perform('packages.versions', { kind, name }, { path });
  if (json) return printJson(all);
  if (all.length === 0) print(`The repository of ${name} has no tag that is a version.`);
  for (const { version, installed } of all) print(version, installed ? '  (installed)' : '');
}

export async function start(name: string, mode: { dev: boolean; headless: boolean }, options: Options): Promise<void> {
  const reading = await perform('packages.start', { kind: options.kind, name, ...mode }, options);
  if (options.json) return printJson(reading);
  const { setup, init, description, skills, workflows, templates, knowledge } = reading;
  print(`# ${reading.name} ${reading.version}`);
  if (description) print(description.replace(/\s+/g, ' '));
  print(`Paths start at ${await perform('flints.root', {}, options)}`);
  if (setup) {
    print();
    print(`SETUP REQUIRED for ${setup.scopes.map((scope) => SCOPES[scope]).join(' and ')}: follow ${setup.file}`);
    print(`Then run: flint shard setup ${reading.key} --complete`);
  }
  const first = [...(init ? [init] : []), ...reading.requiredReading];
  const sections = {
    'Read now': first,
    Skills: skills,
    Workflows: workflows,
    Templates: templates,
    Knowledge: knowledge,
  };
  for (const [title, prompts] of Object.entries(sections)) {
    if (prompts.length > 0) for (const line of ['', `## ${title}`]) print(line);
    for (const prompt of prompts) print(`- ${prompt.path}`, prompt.description ? `: ${prompt.description}` : '');
  }
  if (!init) warn(`${reading.name} has no init file.`);
  for (const target of reading.missing) warn(`The required reading ${target} leads nowhere.`);
}

type SetupOptions = Options & { complete?: boolean; reset?: boolean; scope?: 'flint' | 'local' | 'both' };

export async function setup(name: string, { kind, complete, reset, scope, json, path }: SetupOptions): Promise<void> {
  const state = await perform('packages.setup', { kind, name, complete: reset ? false : complete, scope }, { path });
  if (json) return printJson(state);
  const shard = await perform('packages.info', { kind, name }, { path });
  if (!state.file) return print(`${shard.name} needs no setup.`);
  print(`Setup of ${shard.name}, by ${state.file}`);
  for (const each of ['flint', 'local'] as const) print(`  ${each}: ${state[each].replace('-', ' ')}`);
}
