export const NOTE_OPERATIONS = {
  'notes.nextNumber': async () => (await import('./numbers.ts')).next,
  undo: async () => (await import('./undo.ts')).undo,
  'undo.list': async () => (await import('./undo.ts')).list,
};
