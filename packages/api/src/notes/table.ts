const changes = () => import('./changes.ts');
const views = () => import('./views.ts');
const helpers = () => import('./helpers.ts');

export const NOTE_OPERATIONS = {
  'notes.list': async () => (await views()).list,
  'notes.show': async () => (await views()).show,
  'notes.showText': async () => (await views()).showText,
  'notes.create': async () => (await changes()).create,
  'notes.set': async () => (await changes()).set,
  'notes.tag': async () => (await changes()).tag,
  'notes.untag': async () => (await changes()).untag,
  'notes.append': async () => (await changes()).append,
  'notes.prepend': async () => (await changes()).prepend,
  'notes.move': async () => (await changes()).move,
  'notes.rename': async () => (await changes()).rename,
  'notes.retitle': async () => (await changes()).retitle,
  'notes.duplicate': async () => (await changes()).duplicate,
  'notes.archive': async () => (await changes()).archive,
  'notes.delete': async () => (await changes()).remove,
  'notes.restore': async () => (await changes()).restore,
  'notes.nextNumber': async () => (await helpers()).nextNumber,
  'notes.deleteAndUnlink': async () => (await helpers()).deleteAndUnlink,
  'notes.giveIds': async () => (await helpers()).giveIds,
  'library.writeTypes': async () => (await import('../library/editor-types.ts')).writeTypes,
  undo: async () => (await import('./undo.ts')).undo,
  'undo.list': async () => (await import('./undo.ts')).list,
};
