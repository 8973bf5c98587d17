export const HOOK_OPERATIONS = {
  'hooks.explain': async () => (await import('./explain.ts')).explain,
  'events.list': async () => (await import('../history/events.ts')).list,
  'events.follow': async () => (await import('../history/events.ts')).follow,
  'events.followInBatches': async () => (await import('../history/events.ts')).followInBatches,
  'events.presentPaths': async () => (await import('../history/events.ts')).presentPaths,
  'runs.list': async () => (await import('../history/runs.ts')).list,
  'runs.show': async () => (await import('../history/runs.ts')).show,
  'runs.activity': async () => (await import('../history/runs.ts')).activity,
};
