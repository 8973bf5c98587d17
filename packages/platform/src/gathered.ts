/**
 * Turns a function for many items into one for a single item. Calls that come with no wait for I/O between them share
 * one call of `doAll`, which must answer in their order.
 */
export function gathered<Item, Result>(
  doAll: (items: Item[]) => (Result | Promise<Result>)[],
): (item: Item) => Promise<Result> {
  let open: { items: Item[]; results: Promise<(Result | Promise<Result>)[]> } | undefined;
  return async (item) => {
    if (!open) {
      const items: Item[] = [];
      const results = new Promise((resolve) => process.nextTick(resolve)).then(() => {
        open = undefined;
        return doAll(items);
      });
      open = { items, results };
    }
    const at = open.items.push(item) - 1;
    return (await open.results)[at] as Result;
  };
}
