const manage = () => import('./manage.ts');
const lock = () => import('./lock.ts');
const apply = () => import('./apply-hook.ts');
const events = () => import('../history/events.ts');
const runs = () => import('../history/runs.ts');
const retry = () => import('../history/retry.ts');
const status = () => import('../runtime/status.ts');
const start = () => import('../runtime/start.ts');
const control = () => import('../runtime/control.ts');
const login = () => import('../runtime/login.ts');

export const HOOK_OPERATIONS = {
  'hooks.list': async () => (await manage()).list,
  'hooks.show': async () => (await manage()).show,
  'hooks.add': async () => (await manage()).add,
  'hooks.replace': async () => (await manage()).replace,
  'hooks.remove': async () => (await manage()).remove,
  'hooks.setEnabled': async () => (await manage()).setEnabled,
  'hooks.recipes': async () => (await manage()).recipes,
  'hooks.schema': async () => (await import('./vocabulary.ts')).schema,
  'hooks.vocabulary': async () => (await import('./vocabulary.ts')).formVocabulary,
  'hooks.check': async () => (await import('../doctor/check-hooks.ts')).check,
  'hooks.explain': async () => (await import('./explain.ts')).explain,
  'hooks.test': async () => (await import('./try-hook.ts')).test,
  'hooks.run': async () => (await apply()).run,
  'hooks.preview': async () => (await apply()).previewDraft,
  'hooks.upcoming': async () => (await import('./upcoming.ts')).upcoming,
  'hooks.lock': async () => (await lock()).lock,
  'hooks.review': async () => (await lock()).review,
  'hooks.approve': async () => (await lock()).approve,
  'hooks.unlock': async () => (await lock()).unlock,

  'events.list': async () => (await events()).list,
  'events.follow': async () => (await events()).follow,
  'events.followInBatches': async () => (await events()).followInBatches,
  'events.presentPaths': async () => (await events()).presentPaths,
  'runs.list': async () => (await runs()).list,
  'runs.show': async () => (await runs()).show,
  'runs.activity': async () => (await runs()).activity,
  'runs.retry': async () => (await retry()).retry,
  'runs.dismiss': async () => (await retry()).dismiss,
  'runs.standings': async () => (await retry()).standings,
  doctor: async () => (await import('../doctor/doctor.ts')).doctor,

  'runtime.status': async () => (await status()).status,
  'runtime.list': async () => (await status()).list,
  'runtime.find': async () => (await status()).find,
  'runtime.count': async () => (await status()).count,
  'runtime.start': async () => (await start()).start,
  'runtime.startHere': async () => (await start()).startHere,
  'runtime.restart': async () => (await start()).restart,
  'runtime.stop': async () => (await control()).stop,
  'runtime.wait': async () => (await control()).wait,
  'runtime.pause': async () => (await control()).pause,
  'runtime.resume': async () => (await control()).resume,
  'runtime.logs': async () => (await control()).logs,
  'runtime.service': async () => (await login()).service,
  'runtime.install': async () => (await login()).install,
  'runtime.uninstall': async () => (await login()).uninstall,

  'agents.run': async () => (await import('../agents/run.ts')).run,
  'agents.list': async () => (await import('../agents/list.ts')).list,
};
