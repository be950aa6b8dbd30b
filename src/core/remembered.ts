const MOST_ENTRIES = 256;
const LONGEST_KEY = 4096;

/** `load`, called at most once. Each `import()` resolves its path anew, which shows in a small query. */
export function loadedOnce<Module>(load: () => Promise<Module>): () => Promise<Module> {
  let loading: Promise<Module> | undefined;
  return () => (loading ??= load());
}

/** `compile` with its latest results kept. Patterns may come from data, so the number and the size kept are bounded. */
export function remembered<T>(compile: (source: string) => T): (source: string) => T {
  const kept = new Map<string, T>();
  return (source) => {
    let compiled = kept.get(source);
    if (compiled !== undefined) return compiled;
    compiled = compile(source);
    if (source.length > LONGEST_KEY) return compiled;
    if (kept.size >= MOST_ENTRIES) kept.delete(kept.keys().next().value!);
    kept.set(source, compiled);
    return compiled;
  };
}
