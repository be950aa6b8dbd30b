const MOST_ENTRIES = 256;

/** Keeps what `compile` gave for the latest texts: a correlated table compiles the same path for every row. */
export function remember<Result>(compile: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (!results.has(text)) {
      if (results.size >= MOST_ENTRIES) results.clear();
      results.set(text, compile(text));
    }
    return results.get(text)!;
  };
}
