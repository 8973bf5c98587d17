import type { Result } from '@flint/api';
import { MARKS, paint, print, printTable, warn } from '../output.ts';

const SCOPES = { flint: 'this Flint', local: 'this machine' };

export function printPackages(all: Result<'packages.list'>, kind: string, sources: boolean): void {
  const rows = all.map(({ key, name, version, source, dev, status }) => {
    const remarks = [dev && '(dev)', status !== 'installed' && `(${status.replace('-', ' ')})`]
      .filter(Boolean)
      .join(' ');
    return [...(sources ? [key, source ?? ''] : [name, version ?? '-']), ...(remarks ? [remarks] : [])];
  });
  if (all.length === 0) print(`No ${kind}s. Add one with \`flint ${kind} install <source>\`.`);
  else printTable(sources ? ['KEY', 'SOURCE'] : ['NAME', 'VERSION'], rows);
}

export function printInfo(details: Result<'packages.info'>): void {
  for (const [key, value] of Object.entries(details)) {
    const lines = [value].flat().filter(Boolean).map(String);
    for (const [index, line] of lines.entries()) print(paint('dim', (index === 0 ? key : '').padEnd(14)), line);
  }
}

export function printChecks(checked: Result<'packages.check'>, kind: string): void {
  if (checked.length === 0) print(`There are no ${kind}s to check.`);
  for (const each of checked) {
    print(MARKS[each.problems.length === 0 ? 'done' : 'warning'], ` ${each.name}`);
    printProblems(each);
  }
}

export function printStatuses(result: Result<'packages.status'>, kind: string): void {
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

/** What an agent should load to use a shard. */
export function printReading(reading: Result<'packages.start'>, root: string): void {
  const { setup, init, description, skills, workflows, templates, knowledge } = reading;
  print(`# ${reading.name} ${reading.version}`);
  if (description) print(description.replace(/\s+/g, ' '));
  print(`Paths start at ${root}`);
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
