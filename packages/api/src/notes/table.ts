export const NOTE_OPERATIONS = {
  'notes.nextNumber': async () => (await import('./numbers.ts')).next,
};
