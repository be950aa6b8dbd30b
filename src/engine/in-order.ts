/** Objects that are fetched at once. It hides the store's latency when they are small. */
const MOST_AT_ONCE = 64;

export interface Pace {
  readonly width?: number;
  /** The number at once starts at one and grows, for a reader that may soon have enough. */
  readonly cautious?: boolean;
}

/** Works on several items at once, and gives the results in the items' order; the first failure in that order is thrown. */
export async function* inOrder<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item) => Promise<Result>,
  { width: most = MOST_AT_ONCE, cautious = false }: Pace = {},
): AsyncGenerator<Result> {
  const started: Promise<Result>[] = [];
  let width = cautious ? 1 : most;
  for await (const item of items) {
    const result = work(item);
    // It is awaited in its turn, or not at all when an earlier one has failed.
    result.catch(() => undefined);
    if (started.push(result) < width) continue;
    yield await started.shift()!;
    width = Math.min(most, width + 1);
  }
  while (started.length > 0) yield await started.shift()!;
}

/** All the results of {@link inOrder}. */
export async function mapInOrder<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item) => Promise<Result>,
  pace?: Pace,
): Promise<Result[]> {
  const results: Result[] = [];
  for await (const result of inOrder(items, work, pace)) results.push(result);
  return results;
}
