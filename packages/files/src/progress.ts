/** Gets how far a long loop has come, and undefined at its end. */
type Listener = (text: string | undefined) => void;

let listener: Listener | undefined;

/** Sets the process's one listener for progress, so that it need not be passed down to every long loop. */
export function listenToProgress(listen: Listener): void {
  listener = listen;
}

/** Goes through the items, and tells whoever listens how far it is. */
export function* withCount<Item>(label: string, items: readonly Item[]): Generator<Item> {
  try {
    for (const [index, item] of items.entries()) {
      listener?.(`${label} ${index + 1} of ${items.length}`);
      yield item;
    }
  } finally {
    listener?.(undefined);
  }
}
