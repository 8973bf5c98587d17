// Every operation, by name. Its module is loaded when it is first called, so that a command pays only for what it uses.

/** A row for each of these exports of a module. The operation's name is the prefix and the name of the export. */
function rows<Prefix extends string, Module, Name extends keyof Module & string>(
  prefix: Prefix,
  load: () => Promise<Module>,
  names: Name[],
) {
  const entries = names.map((name) => [prefix + name, async () => (await load())[name]]);
  return Object.fromEntries(entries) as { [Each in Name as `${Prefix}${Each}`]: () => Promise<Module[Each]> };
}

export const OPERATIONS = {
  ...rows('notes.', () => import('./notes/views.ts'), ['list', 'show', 'showText']),
  ...rows('notes.', () => import('./notes/changes.ts'), ['create', 'duplicate', 'archive', 'delete', 'restore']),
  ...rows('notes.', () => import('./notes/changes.ts'), ['set', 'tag', 'untag', 'append', 'prepend']),
  ...rows('notes.', () => import('./notes/changes.ts'), ['move', 'rename', 'retitle']),
  ...rows('notes.', () => import('./notes/helpers.ts'), ['nextNumber', 'deleteAndUnlink', 'giveIds']),
  ...rows('', () => import('./notes/undo.ts'), ['undo']),
  ...rows('undo.', () => import('./notes/undo.ts'), ['list']),
  ...rows('library.', () => import('./library/editor-types.ts'), ['writeTypes']),

  ...rows('hooks.', () => import('./hooks/manage.ts'), ['list', 'show', 'recipes']),
  ...rows('hooks.', () => import('./hooks/manage.ts'), ['add', 'replace', 'remove', 'setEnabled']),
  ...rows('hooks.', () => import('./hooks/vocabulary.ts'), ['schema', 'vocabulary']),
  ...rows('hooks.', () => import('./hooks/explain.ts'), ['explain']),
  ...rows('hooks.', () => import('./hooks/try-hook.ts'), ['test']),
  ...rows('hooks.', () => import('./hooks/apply-hook.ts'), ['run', 'preview']),
  ...rows('hooks.', () => import('./hooks/upcoming.ts'), ['upcoming']),
  ...rows('hooks.', () => import('./hooks/lock.ts'), ['lock', 'review', 'approve', 'unlock']),
  ...rows('hooks.', () => import('./doctor/check-hooks.ts'), ['check']),
  ...rows('', () => import('./doctor/doctor.ts'), ['doctor']),

  ...rows('events.', () => import('./history/events.ts'), ['list', 'follow', 'followInBatches', 'presentPaths']),
  ...rows('runs.', () => import('./history/runs.ts'), ['list', 'show', 'activity']),
  ...rows('runs.', () => import('./history/retry.ts'), ['retry', 'dismiss', 'standings']),
  ...rows('runtime.', () => import('./runtime/status.ts'), ['status', 'list', 'find', 'count']),
  ...rows('runtime.', () => import('./runtime/start.ts'), ['start', 'startHere', 'restart']),
  ...rows('runtime.', () => import('./runtime/control.ts'), ['stop', 'wait', 'pause', 'resume', 'logs']),
  ...rows('runtime.', () => import('./runtime/login.ts'), ['service', 'install', 'uninstall']),
  ...rows('agents.', () => import('./agents/run.ts'), ['run']),
  ...rows('agents.', () => import('./agents/list.ts'), ['list']),

  ...rows('flints.', () => import('./workspace/registry.ts'), ['list', 'root', 'validate']),
  ...rows('flints.', () => import('./workspace/registry.ts'), ['register', 'unregister', 'tag', 'untag']),
  ...rows('flints.', () => import('./workspace/init.ts'), ['create', 'adopt']),
  ...rows('flints.', () => import('./sync/sync.ts'), ['sync']),
  ...rows('references.', () => import('./links/references.ts'), ['list', 'show', 'resolve']),
  ...rows('references.', () => import('./links/references.ts'), ['add', 'fulfill', 'remove']),
  ...rows('connections.', () => import('./links/connections.ts'), ['list', 'status', 'add', 'fulfill', 'remove']),
  ...rows('repositories.', () => import('./workspace/repositories.ts'), ['list', 'show', 'add', 'update', 'remove']),
  ...rows('exports.', () => import('./workspace/exports.ts'), ['build', 'status']),
  ...rows('imports.', () => import('./workspace/imports.ts'), ['list', 'add', 'remove']),

  ...rows('packages.', () => import('./packages/changes.ts'), ['install', 'update', 'uninstall', 'heal', 'reinstall']),
  ...rows('packages.', () => import('./packages/changes.ts'), ['pin', 'unpin']),
  ...rows('packages.', () => import('./packages/changes.ts'), ['create', 'dev', 'gitInit', 'push', 'pull']),
  ...rows('packages.', () => import('./packages/views.ts'), ['list', 'info', 'check', 'status', 'versions']),
  ...rows('packages.', () => import('./packages/views.ts'), ['scripts', 'run']),
  ...rows('packages.', () => import('./packages/agents.ts'), ['start', 'setup']),
};
