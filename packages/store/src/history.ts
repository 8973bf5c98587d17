import { statSync } from 'node:fs';
import { databaseFile, explainStoreError, openAsItIs, Store } from './store.ts';

/**
 * Connections are kept, because libsql frees a closed one only when it is collected. A server that opened one for each
 * request would run out of file handles.
 */
let opened: Map<string, { store: Store; fileId: string }> | undefined;

/** Looks through what a Flint's runtime has recorded. Without a database the history is empty, and none is made. */
export function withHistory<T>(root: string, work: (store: Store, fileId: string) => T): T {
  opened ??= new Map();
  try {
    const file = databaseFile(root);
    const stats = statSync(file, { throwIfNoEntry: false });
    // A rebuilt database is another file under the same name.
    const fileId = stats ? `${stats.dev}:${stats.ino}` : 'none';
    let history = opened.get(root);
    if (history?.fileId !== fileId) {
      opened.delete(root);
      history?.store.db.close();
      history = { store: new Store(openAsItIs(stats ? file : ':memory:')), fileId };
      opened.set(root, history);
    }
    return work(history.store, fileId);
  } catch (error) {
    throw explainStoreError(root, error);
  }
}
