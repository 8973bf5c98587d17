/**
 * Gives a function for one item out of one for many. Items that come with no wait for I/O between them are done
 * together, which pays where a transaction or a message costs more than what it carries. `doAll` answers in their order.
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
