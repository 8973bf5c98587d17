import type { Result } from '@flint/api';
import { counted, paint, print, printDone } from '../output.ts';

type Finding = Result<'doctor'>['findings'][number];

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

export function printDiagnosis(diagnosis: Result<'doctor'>): void {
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

export function printCheck({ hooks, findings }: Result<'hooks.check'>): void {
  if (findings.length === 0) printDone(`${counted(hooks, 'hook')}, and no mistake.`);
  printFindings(findings, '');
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
