/** Objects that are fetched at once. It hides the store's latency when they are small. */
const MOST_AT_ONCE = 64;

/**
 * Works on several items at once, and gives the results in the items' order; the first failure in that order is thrown.
 * With `cautious` the number at once starts at one and grows, for a reader that may soon have enough.
 */
export async function* inOrder<Item, Result>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<Result>,
  cautious = false,
): AsyncGenerator<Result> {
  const started: Promise<Result>[] = [];
  let width = cautious ? 1 : MOST_AT_ONCE;
  for (const item of items) {
    const result = work(item);
    // It is awaited in its turn, or not at all when an earlier one has failed.
    result.catch(() => undefined);
    if (started.push(result) < width) continue;
    yield await started.shift()!;
    width = Math.min(MOST_AT_ONCE, width + 1);
  }
  while (started.length > 0) yield await started.shift()!;
}
