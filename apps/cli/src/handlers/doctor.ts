import { call } from '@flint/api';
import type { Finding } from '@flint/api/hooks';
import type { ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson } from '../output.ts';
import { EXIT } from '../report-failure.ts';
import { callerOf, counted } from './hooks/run-text.ts';

const MOST_OF_A_KIND = 20;

const TOPICS: Record<Finding['kind'], string> = {
  runtime: 'Runtime',
  service: 'Runtime',
  upgrade: 'Runtime',
  storage: 'Runtime',
  database: 'Runtime',
  config: 'Hooks',
  unapproved: 'Hooks',
  script: 'Hooks',
  matcher: 'Hooks',
  action: 'Hooks',
  loop: 'Hooks',
  'failed-run': 'Hooks',
  'watch-limit': 'Watching',
  git: 'Watching',
  'missing-folder': 'Watching',
  'template-folder': 'Watching',
  unreadable: 'Notes',
  'too-large': 'Notes',
  frontmatter: 'Notes',
  'unquoted-tag': 'Notes',
  date: 'Notes',
  encoding: 'Notes',
  'conflict-copy': 'Notes',
};

export async function doctor(options: ListingOptions): Promise<void> {
  const diagnosis = await call('doctor', {}, callerOf(options));
  if (!diagnosis.ok) process.exitCode = EXIT.failed;
  if (options.json) return printJson(diagnosis);
  const summaries = {
    Runtime: diagnosis.runtime ?? 'does not answer',
    Hooks: '',
    Watching: counted(diagnosis.folders, 'folder'),
    Notes: `${diagnosis.notes} read`,
  };
  for (const [topic, summary] of Object.entries(summaries)) {
    const findings = diagnosis.findings.filter(({ kind }) => TOPICS[kind] === topic);
    print(markOf(findings[0]), paint('bold', topic), summary && paint('dim', `  ${summary}`));
    printFindings(findings, '  ');
  }
}

export async function check(options: ListingOptions): Promise<void> {
  const { ok, hooks, findings } = await call('hooks.check', {}, callerOf(options));
  if (!ok) process.exitCode = EXIT.failed;
  if (options.json) printJson({ ok, hooks, findings });
  else if (findings.length === 0) print(markOf(undefined), `${counted(hooks, 'hook')}, and no mistake.`);
  else printFindings(findings, '');
}

function printFindings(findings: Finding[], indent: string): void {
  for (const kind of new Set(findings.map((finding) => finding.kind))) {
    const same = findings.filter((finding) => finding.kind === kind);
    for (const finding of same.slice(0, MOST_OF_A_KIND)) {
      const [first = '', ...more] = finding.message.split('\n');
      print(indent, markOf(finding), first);
      for (const line of more) print(indent, '  ', line);
      print(indent, paint('dim', '  Fix: '), finding.fix);
    }
    if (same.length > MOST_OF_A_KIND)
      print(indent, `… and ${same.length - MOST_OF_A_KIND} more; --json lists them all.`);
  }
}

function markOf(finding: Finding | undefined) {
  if (!finding) return paint('green', '✓ ');
  return finding.level === 'error' ? paint('red', '✗ ') : paint('yellow', '! ');
}
