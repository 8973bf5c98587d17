// Friendlier words than the configuration's. Whatever is missing here is shown by its own name.

const LABELS: Record<string, string> = {
  field: 'Property',
  where: 'Any property',
  open: 'Open boxes',
  for: 'After it has stood for',
  cron: 'Schedule (cron)',
  timezone: 'Time zone',
  at: 'At (time of day)',
  json: 'JSON',
  note: 'On another note',
  frontmatter: 'Properties',
  heading: 'Under heading',
};

export const TESTS: Record<string, string> = {
  is: 'is',
  not: 'is not',
  like: 'is like',
  present: 'is set',
  absent: 'is not set',
  lt: 'is below',
  lte: 'is at most',
  gt: 'is above',
  gte: 'is at least',
};

export const EXAMPLES: Record<string, string> = {
  path: 'Mesh/Tasks/',
  field: 'due',
  to: 'done, cancelled',
  source: 'editor, agent',
  like: 'https://*',
  lt: '3, or today+1w',
  lte: '3, or today+1w',
  gt: '3, or today+1w',
  gte: '3, or today+1w',
  for: '3d',
  cron: '0 9 * * 1-5',
  timezone: 'Europe/Berlin',
  offset: '-15m',
  at: '09:00',
  timeout: '90s',
  debounce: '5s',
  move: 'Mesh/Archive',
  rename: '{{ frontmatter.title }}',
  append: '- Finished {{ note.link }}',
  prepend: '- Finished {{ note.link }}',
  create: 'Mesh/Daily/{{ today }}.md',
  webhook: 'https://…',
  notify: '{{ note.title }} is due',
  command: 'echo "$FLINT_NOTE_TITLE" >> done.log',
};

export function labelOf(key: string): string {
  return LABELS[key] ?? key.replace(/^./, (first) => first.toUpperCase()).replaceAll('_', ' ');
}
